// What the styles of cells and rows say.
import type { Element } from '../../../markup/tree.js';
import { toPixels } from '../../../media/lengths.js';
import type { OdfTemplate } from '../template.js';

export class Formats {
  private readonly styles = new Map<string, Element>();
  private readonly rows = new Map<string | undefined, Element | undefined>();
  private readonly kinds = new Map<string, string>();

  constructor(template: OdfTemplate) {
    // The automatic styles of the content come last, since those of the page styles may have the same names.
    const lists = [...template.sections('office:styles'), ...template.sections('office:automatic-styles').reverse()];
    for (const element of lists.flatMap((list) => list.elements())) {
      const name = element.get('style:name') ?? '';
      if (element.name.startsWith('number:'))
        this.kinds.set(name, element.name.slice('number:'.length, -'-style'.length));
      else if (element.get('style:family') === 'table-cell') this.styles.set(name, element);
      else if (element.get('style:family') === 'table-row')
        this.rows.set(name, element.element('style:table-row-properties'));
    }
  }

  /** In pixels. */
  heightOf(row: string | undefined): number | undefined {
    return toPixels(this.rows.get(row)?.get('style:row-height'));
  }

  startsPage(row: string | undefined): boolean {
    return this.rows.get(row)?.get('fo:break-before') === 'page';
  }

  /** What a cell's number format shows, such as `date`, `time`, `percentage` or `currency`. */
  kindOf(name: string | undefined): string | undefined {
    let style = this.styles.get(name ?? 'Default');
    for (let depth = 0; style && depth < this.styles.size; depth++) {
      const format = style.get('style:data-style-name');
      if (format !== undefined) return this.kinds.get(format);
      style = this.styles.get(style.get('style:parent-style-name') ?? '');
    }
    return undefined;
  }
}
