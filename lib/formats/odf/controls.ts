// A form control is declared at the head of its page and shown by a `draw:control` further on. It is compiled inside
// that shape, so it reads that place's loops, and repeats or goes with it.
import { Dynamic } from '../../executor/binder.js';
import type { Container, Element } from '../../markup/tree.js';
import { invisible } from './spaces.js';

type Declarations = () => { markup: string[] };

export function nestControls(part: Container): void {
  const controls = new Map<string | undefined, [Element, Declarations]>();
  for (const form of part.findAll('form:form')) {
    const declarations: Declarations = () => ({ markup: [] });
    for (const control of form.elements()) {
      const id = control.get('xml:id') ?? control.get('form:id');
      if (id !== undefined) controls.set(id, [control, declarations]);
    }
    form.append(
      invisible(() => (run, out) => {
        const markup: string[] = [];
        run.state(declarations).markup = markup;
        out.later(() => markup.join(''));
      }),
    );
  }
  for (const shape of part.findAll('draw:control')) {
    const [control, declarations] = controls.get(shape.get('draw:control')) ?? [];
    if (!control || !declarations) continue;
    controls.delete(shape.get('draw:control'));
    control.remove();
    const declare = new Dynamic(
      (binder, children) => {
        const step = binder.nodes(children);
        return (run) => void run.state(declarations).markup.push(run.capture(step));
      },
      [control],
    );
    shape.append(declare);
  }
}
