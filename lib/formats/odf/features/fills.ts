// A shape's style names the picture that fills it, and that is declared among the common styles.
import type { Run } from '../../../executor/run.js';
import { Element } from '../../../markup/tree.js';
import type { Picture } from '../../../media/pictures/picture.js';
import type { PictureSlot, Shown } from '../../features/pictures.js';
import { declarePrefixes } from '../namespaces.js';
import { invisible } from '../spaces.js';
import { centimetres } from '../styles/lengths.js';
import { styleOf } from '../styles/references.js';
import { GRAPHIC, type StyleSheet } from '../styles/sheet.js';
import { type OdfTemplate, rootOf } from '../template.js';
import { embedded, linkTo, styleByPicture } from './frames.js';

const IMAGE = 'draw:fill-image-name';
const fills = (): Promise<Shown>[] => [];
const nameOf = ({ hash }: Picture): string => `Fill_${hash}`;

function fillOfStyle(shape: Element, sheet: StyleSheet): Record<string, string> | undefined {
  const style = styleOf(shape);
  return style && sheet.properties(style.family, style.name)[GRAPHIC];
}

export const hasPictureFill = (shape: Element, sheet: StyleSheet): boolean =>
  fillOfStyle(shape, sheet)?.['draw:fill'] === 'bitmap';

export function fillWithPictures(
  shapes: ReadonlyMap<Element, PictureSlot>,
  template: OdfTemplate,
  sheet: StyleSheet,
): void {
  const replaced = new Set<string | undefined>();
  for (const [shape, slot] of shapes) {
    replaced.add(fillOfStyle(shape, sheet)?.[IMAGE]);
    sheet.detachFill(shape);
    styleByPicture(shape, slot, sheet, fillOf);
    shape.prepend(
      invisible((binder) => {
        const shown = slot.bind(binder);
        return (run) => void run.state(fills).push(shown(run));
      }),
    );
  }
  declareFills(template);
  forgetFills(replaced, shapes, template);
}

/** Takes out the pictures that only these shapes showed. One that a common style names stays. */
function forgetFills(
  replaced: Set<string | undefined>,
  shapes: ReadonlyMap<Element, unknown>,
  template: OdfTemplate,
): void {
  const holders: Element[] = [];
  for (const file of template.files) {
    const [own, used] = [[] as Element[], new Set<string | undefined>()];
    file.walk((node) => {
      if (!(node instanceof Element)) return;
      if (node.attribute(IMAGE)) own.push(node);
      const skipped = shapes.has(node) ? styleOf(node)?.attribute : undefined;
      for (const { name, value } of node.attributes)
        if (name.endsWith('style-name') && name !== skipped) used.add(value);
    });
    for (const holder of own) {
      const style = holder.closest('office:automatic-styles') && holder.closest('style:style');
      if (style && !used.has(style.get('style:name'))) holders.push(holder);
      else replaced.delete(holder.get(IMAGE));
    }
  }
  const images = template.sections('office:styles').flatMap((list) => list.elements('draw:fill-image'));
  for (const element of [...holders, ...images]) {
    if (!replaced.has(element.get(IMAGE) ?? element.get('draw:name'))) continue;
    template.rewritten.add(template.fileOf(element));
    if (element.attribute(IMAGE)) element.unset(IMAGE);
    else element.remove();
  }
}

/** A fill cannot be cropped, so to cover its shape it reaches beyond it. */
function fillOf({ picture, crop, width, height }: Shown): Record<string, string> {
  return {
    'draw:fill': 'bitmap',
    [IMAGE]: nameOf(picture),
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
