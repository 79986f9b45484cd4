import type { Archive } from '../../archive/archive.js';
import type { Compilation } from '../../compiler/compilation.js';
import { type Dialect, Part } from '../../compiler/dialect.js';
import { wrapNode } from '../../compiler/plan.js';
import { normalizePrefixes } from '../../markup/namespaces.js';
import type { Container, Element, Node } from '../../markup/tree.js';
import { parseXml } from '../../markup/xml.js';
import { PlatenError } from '../../problems/problem.js';
import type { TemplateFile } from '../format.js';
import { readSource } from '../text/hand-written.js';
import { inertDialect, propertiesDialect } from './dialect.js';
import { MARGINS } from './elements.js';
import { Manifest } from './manifest.js';
import { ODF_PREFIXES } from './namespaces.js';

export type Kind = 'text' | 'spreadsheet' | 'presentation' | 'drawing';

const KINDS: Readonly<Record<string, Kind>> = { t: 'text', s: 'spreadsheet', p: 'presentation', g: 'drawing' };

export const kindOf = (extension: string): Kind => KINDS[extension.at(-1) as string] as Kind;

/** An OpenDocument template, packaged or flat. */
export class OdfTemplate {
  readonly kind: Kind;
  /** A flat file has neither. */
  readonly archive: Archive | undefined;
  readonly manifest: Manifest | undefined;
  /** The whole tree of each XML file, content first. Tags are read only in the parts inside them. */
  readonly files: Part[];
  /** Holds `office:text`, `office:spreadsheet` or the like. */
  readonly body: Part;
  /** The size and the margins of the first master page. */
  readonly pageLayout: Element | undefined;
  /** The body, and each header, footer or master slide. */
  readonly stories: Part[];
  /** The stories and the document's properties. Each is structured by itself. */
  readonly parts: Part[];
  /** The files and folders of the package that a render keeps only if it writes a reference to them. */
  readonly conditional = new Set<string>();
  /** The files that a render writes. The others are copied. */
  readonly rewritten = new Set<Part>();

  constructor(
    { bytes, archive, extension }: TemplateFile,
    readonly compilation: Compilation,
    dialect: Dialect,
  ) {
    this.kind = kindOf(extension);
    this.archive = archive;
    this.manifest = archive && new Manifest(archive);
    const names = ['content.xml', ...['styles.xml', 'meta.xml'].filter((name) => archive?.entry(name)?.packed.size)];
    this.files = archive
      ? names.map((name) => fileOf(name, archive.xml(name)))
      : [fileOf('document', parseXml(readSource(bytes, true), 'the document', compilation.settings.limits))];

    const [body] = this.sections('office:body').flatMap((section) => section.elements());
    if (!body) {
      const message = 'The file is damaged: it has no body. Save it again from its editor.';
      throw new PlatenError({ code: 'damaged-file', message });
    }
    this.body = this.partAround(body, this.kind === 'text' ? 'body' : '', dialect);
    const masters = this.sections('office:master-styles').flatMap((section) => section.elements('style:master-page'));
    this.pageLayout = this.sections('office:automatic-styles')
      .flatMap((list) => list.elements('style:page-layout'))
      .find((layout) => layout.get('style:name') === masters[0]?.get('style:page-layout-name'))
      ?.element('style:page-layout-properties');
    const margins = this.hasPages
      ? masters.map((master) => this.partAround(master, 'master page', dialect))
      : masters
          .flatMap((master) => master.findAll(...MARGINS.split(' ')))
          .map((margin) => this.partAround(margin, margin.name.includes('header') ? 'header' : 'footer', dialect));
    this.stories = [this.body, ...margins];
    const properties = this.sections('office:meta');
    this.parts = [
      ...this.stories,
      ...properties.map((meta) => this.partAround(meta, 'document properties', propertiesDialect)),
    ];
  }

  /** Slides and drawings, whose text stands in shapes that cannot hold pictures, tables or headings. */
  get hasPages(): boolean {
    return this.kind === 'presentation' || this.kind === 'drawing';
  }

  /** The children of the files' roots that have this name, such as `office:styles`. */
  sections(name: string): Element[] {
    return this.files.flatMap((file) => rootOf(file).elements(name));
  }

  fileOf(node: Node): Part {
    return (node.ancestors().at(-1) ?? node) as Part;
  }

  private partAround(element: Element, place: string, dialect: Dialect): Part {
    return wrapNode(element, new Part(this.fileOf(element).name, place, dialect, []));
  }
}

export const rootOf = (file: Container): Element => file.elements()[0] as Element;

function fileOf(name: string, tree: Container): Part {
  if (!rootOf(tree)) {
    const message = `The file is damaged: its part ${name} is empty. Save it again from its editor.`;
    throw new PlatenError({ code: 'damaged-file', message, part: name });
  }
  normalizePrefixes(tree, ODF_PREFIXES);
  return new Part(name, '', inertDialect, tree.children);
}
