import { posix } from 'node:path';
import type { Packed } from '../../../archive/entry.js';
import { XML_DECLARATION } from '../../../archive/relationships.js';
import type { Run } from '../../../executor/run.js';
import { type Container, type Element, serialize } from '../../../markup/tree.js';
import { parseXml } from '../../../markup/xml.js';
import { relationshipType } from '../../ooxml/links.js';
import type { OoxmlPackage } from '../../ooxml/package.js';
import { PackageOutput } from '../../ooxml/package-output.js';
import { docxDialect } from '../dialect.js';

const WORD_TYPE = 'application/vnd.openxmlformats-officedocument.wordprocessingml';
/** No XML holds it. */
export const GAP = '\uFFFF';

/** The document's styles or numbering: the template's part, or an empty one that is added when it is first written. */
export class Definitions {
  readonly root: Element;
  private readonly tree: Container;
  private readonly name: string;
  private readonly isNew: boolean;

  constructor(
    private readonly template: OoxmlPackage,
    private readonly kind: 'styles' | 'numbering',
  ) {
    const [existing] = template.related(template.main, kind);
    this.isNew = existing === undefined;
    this.name = existing ?? posix.join(posix.dirname(template.main), `${kind}.xml`);
    const namespace = relationshipType(template, '').replace(
      /officeDocument(.*)relationships\/$/,
      'wordprocessingml$1main',
    );
    this.tree = this.isNew
      ? parseXml(`${XML_DECLARATION}<w:${kind} xmlns:w="${namespace}"/>`)
      : template.read(this.name, kind, docxDialect);
    this.root = this.tree.elements()[0] as Element;
  }

  /** The part's text around each `GAP` that was put in its tree. */
  pieces(): string[] {
    return serialize(this.tree).split(GAP);
  }

  put(run: Run, content: Packed): void {
    const { template, kind, name, isNew } = this;
    const output = PackageOutput.of(run);
    output.put(name, content, isNew ? `${WORD_TYPE}.${kind}+xml` : undefined);
    if (isNew) output.relate(template.main, relationshipType(template, kind), name);
  }
}
