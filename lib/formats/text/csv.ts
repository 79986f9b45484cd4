// A field is quoted as a whole, so each field that holds a tag is written through one step.
import { Tag, tagsIn } from '../../compiler/plan.js';
import { Dynamic } from '../../executor/binder.js';
import { Container, type Node, Text } from '../../markup/tree.js';

const SEPARATORS = [',', ';', '\t', '|'];
const FORMULA = /^[=+\-@\t\r]/;
const NEGATIVE_AMOUNT = /^-\p{Sc}?\s?\d[\d\s.,'’]*(?:e[+-]\d+|\p{Sc}|%)?$/u;

export function quoteFields(root: Container, extension: string): void {
  const lines = root.text.replace(/"[^"]*"/g, '');
  const count = (separator: string): number => lines.split(separator).length;
  const separator =
    extension === 'tsv' ? '\t' : SEPARATORS.reduce((best, each) => (count(each) > count(best) ? each : best));
  new FieldQuoter(separator).visit(root);
}

class FieldQuoter {
  private isInQuotes = false;
  private readonly boundary: RegExp;

  constructor(private readonly separator: string) {
    this.boundary = new RegExp(`(["\r\n${separator}])`);
  }

  visit(container: Container): void {
    const children: Node[] = [];
    let field: Node[] = [];
    const endField = (): void => {
      children.push(...(field.some((node) => tagsIn(node).length > 0) ? [this.field(field)] : field));
      field = [];
    };
    for (const node of container.setChildren([]).flatMap((child) => this.split(child))) {
      const text = node instanceof Text || node instanceof Container ? node.text : '';
      if (!(this.isInQuotes ? text.includes('"') : this.boundary.test(text))) {
        field.push(node);
        continue;
      }
      endField();
      children.push(node);
      if (node instanceof Container) this.visit(node);
      else if (text === '"') this.isInQuotes = !this.isInQuotes;
    }
    endField();
    container.setChildren(children);
  }

  private split(node: Node): Node[] {
    return node instanceof Text
      ? node.text
          .split(this.boundary)
          .filter(Boolean)
          .map((text) => new Text(text, text))
      : [node];
  }

  private field(nodes: Node[]): Dynamic {
    const { isInQuotes, separator } = this;
    // A formula that the template's author began is theirs.
    const startsWithValue = !(nodes.find((node) => !(node instanceof Tag && node.silent)) instanceof Text);
    return new Dynamic((binder, children) => {
      const step = binder.nodes(children);
      return (run, out) => {
        const raw = run.capture(step);
        const text = startsWithValue && FORMULA.test(raw) && !NEGATIVE_AMOUNT.test(raw) ? `'${raw}` : raw;
        const needsQuotes = !isInQuotes && (text.includes(separator) || /["\r\n]/.test(text));
        out.write(needsQuotes ? `"${text.replaceAll('"', '""')}"` : text.replaceAll('"', '""'));
      };
    }, nodes);
  }
}
