import { deflate, type Packed } from '../../../archive/entry.js';
import type { Run } from '../../../executor/run.js';
import { escapeAttribute } from '../../../markup/escape.js';
import { Raw } from '../../../markup/tree.js';
import type { OoxmlPackage } from '../../ooxml/package.js';
import { Definitions, GAP } from './definitions.js';

const HEADING_SIZES = [36, 30, 26, 24, 22, 20];

/** For a template that lacks them: each style's type and properties, by the name that Word gives it in any language. */
const USUAL_STYLES = new Map<string, [type: string, properties: string]>([
  ...HEADING_SIZES.map((size, level): [string, [string, string]] => [
    `heading ${level + 1}`,
    [
      'paragraph',
      `<w:pPr><w:keepNext/><w:spacing w:before="240" w:after="80"/><w:outlineLvl w:val="${level}"/></w:pPr><w:rPr><w:b/><w:bCs/><w:sz w:val="${size}"/><w:szCs w:val="${size}"/></w:rPr>`,
    ],
  ]),
  [
    'Quote',
    ['paragraph', '<w:pPr><w:spacing w:after="120"/></w:pPr><w:rPr><w:i/><w:iCs/><w:color w:val="404040"/></w:rPr>'],
  ],
  ['Hyperlink', ['character', '<w:rPr><w:color w:val="0563C1"/><w:u w:val="single"/></w:rPr>']],
]);

const keyOf = (name: string): string => name.toLowerCase().replaceAll(' ', '');

/** The template's styles by name. One that rich text needs and the template lacks is added to the result. */
export class Styles {
  private readonly definitions: Definitions;
  private readonly ids = new Map<string, string>();
  private readonly missing = new Map<string, string>();
  private readonly isNeeded = (): { value: boolean } => ({ value: false });
  private packed: Packed | undefined;
  /** Whether the document's usual paragraph has space below it. */
  readonly spacesParagraphs: boolean;

  constructor(template: OoxmlPackage) {
    this.definitions = new Definitions(template, 'styles');
    const { root } = this.definitions;
    const styles = root.elements('w:style');
    for (const style of styles) {
      const id = style.get('w:styleId') ?? '';
      this.ids.set(keyOf(id), id).set(keyOf(style.element('w:name')?.get('w:val') ?? id), id);
    }
    const normal = styles.find(
      (style) => style.get('w:type') === 'paragraph' && /^(?:1|true|on)$/.test(style.get('w:default') ?? ''),
    );
    const below = [normal, root.element('w:docDefaults')].map((each) => each?.element('w:pPr') ?? each?.find('w:pPr'));
    this.spacesParagraphs =
      Number.parseFloat(below.map((each) => each?.element('w:spacing')?.get('w:after')).find(Boolean) ?? '') > 0;
    const base = normal ? `<w:basedOn w:val="${escapeAttribute(normal.get('w:styleId') ?? '')}"/>` : '';
    for (const [name, [type, properties]] of USUAL_STYLES) {
      if (this.ids.has(keyOf(name))) continue;
      const id = name.replace(/^h(.*) /, 'H$1');
      this.ids.set(keyOf(name), id);
      const head = `<w:style w:type="${type}" w:styleId="${id}"><w:name w:val="${name}"/>${type === 'paragraph' ? base : ''}`;
      this.missing.set(id, `${head}<w:qFormat/>${properties}</w:style>`);
    }
    root.append(new Raw(GAP));
  }

  /** The id of the first of these styles that there is, escaped for an attribute. */
  id(run: Run, ...names: string[]): string | undefined {
    const id = names.map((name) => this.ids.get(keyOf(name))).find(Boolean);
    if (id !== undefined && this.missing.has(id)) run.state(this.isNeeded).value = true;
    return id && escapeAttribute(id);
  }

  finish(run: Run): void {
    if (!run.state(this.isNeeded).value) return;
    this.packed ??= deflate(this.definitions.pieces().join([...this.missing.values()].join('')));
    this.definitions.put(run, this.packed);
  }
}
