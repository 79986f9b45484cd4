// A shape's style names the picture that fills it, and that is declared among the common styles.
import { Dynamic } from '../../../executor/binder.js';
import type { Run } from '../../../executor/run.js';
import type { Element } from '../../../markup/tree.js';
import type { Picture } from '../../../media/pictures/picture.js';
import type { PictureSlot, Shown } from '../../features/pictures.js';
import { declarePrefixes } from '../namespaces.js';
import { invisible } from '../spaces.js';
import { centimetres } from '../styles/lengths.js';
import { type StyleReference, styleOf } from '../styles/references.js';
import { GRAPHIC, type StyleSheet } from '../styles/sheet.js';
import { type OdfTemplate, rootOf } from '../template.js';
import { embedded, linkTo } from './frames.js';

const fills = (): Promise<Shown>[] => [];
const nameOf = ({ hash }: Picture): string => `Fill_${hash}`;

export function hasPictureFill(shape: Element, sheet: StyleSheet): boolean {
  const style = styleOf(shape);
  return style !== undefined && sheet.properties(style.family, style.name)[GRAPHIC]?.['draw:fill'] === 'bitmap';
}

export function fillWithPicture(shape: Element, slot: PictureSlot, template: OdfTemplate, sheet: StyleSheet): void {
  const { attribute, family, name } = styleOf(shape) as StyleReference;
  sheet.open().detachFill(shape);
  declareFills(template);
  const style = new Dynamic((binder) => {
    const shown = slot.bind(binder);
    return (run, out) => {
      const arrival = shown(run);
      run.state(fills).push(arrival);
      out.later(
        sheet.waitFor(
          run,
          arrival.then((each) => sheet.derive(run, family, name, { [GRAPHIC]: fillOf(each) })),
        ),
      );
    };
  });
  shape.set(attribute, style);
}

/** A fill cannot be cropped, so to cover its shape it reaches beyond it. */
function fillOf({ picture, crop, width, height }: Shown): Record<string, string> {
  return {
    'draw:fill': 'bitmap',
    'draw:fill-image-name': nameOf(picture),
    'style:repeat': crop ? 'no-repeat' : 'stretch',
    'draw:fill-image-ref-point': 'center',
    'draw:fill-image-width': centimetres(width / (1 - 2 * (crop?.x ?? 0))),
    'draw:fill-image-height': centimetres(height / (1 - 2 * (crop?.y ?? 0))),
  };
}

function declareFills(template: OdfTemplate): void {
  const [common] = template.sections('office:styles');
  // LibreOffice also reads them among the automatic styles, which serves a file that has no others.
  const list = common ?? (template.sections('office:automatic-styles')[0] as Element);
  const file = template.fileOf(list);
  declarePrefixes(rootOf(file), 'draw', 'xlink');
  template.rewritten.add(file);
  const write = async (run: Run): Promise<string> => {
    // All steps run in one go, so by the next microtask each shape has asked for its picture.
    await Promise.resolve();
    const declared = new Set<string>();
    let xml = '';
    for (const { picture } of await Promise.all(run.state(fills).splice(0))) {
      if (declared.has(picture.hash)) continue;
      declared.add(picture.hash);
      const rest = template.archive ? `${linkTo(run, picture)}/>` : `>${embedded(picture)}</draw:fill-image>`;
      xml += `<draw:fill-image draw:name="${nameOf(picture)}"${rest}`;
    }
    return xml;
  };
  list.prepend(invisible(() => (run, out) => out.later(write(run))));
}
