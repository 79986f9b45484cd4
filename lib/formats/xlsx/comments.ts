// A comment is stored twice: its text in one part, and its box in a VML drawing. A thread is a third part.
import { createHash } from 'node:crypto';
import type { Run } from '../../executor/run.js';
import { Element, Raw, serialize, Text } from '../../markup/tree.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { type Area, cellName, readArea } from '../sheets/address.js';
import { type Cursor, followingText } from '../sheets/cursor.js';
import type { Sheet } from '../sheets/grid.js';
import { Attachment, pieceOf } from './attachments.js';
import { relationshipsOf, SideFile, splitAt, takeOver } from './files.js';
import { intoRuns, MAY_HOLD_TAG, readTree, tidyText, withoutEmptyRuns } from './strings.js';
import { anchorOf, childOf, localName, movedAnchor, type Vml } from './vml.js';

/** Excel numbers shapes in blocks of 1,024 for each sheet, so this is above those of any template. */
const shapeNumbers = (): { last: number } => ({ last: 1024 * 1024 });
/** Stands for the address of a thread's cell. XML forbids it, so no text has it. */
const CELL = '\0';

interface Store {
  file: SideFile;
  items: Element[];
}

export class Comments {
  private readonly texts: Store | undefined;
  private readonly threads: Store | undefined;
  /** The number of an author with no name. The author of a thread's comment is the id of that thread. */
  private nobody = '0';

  constructor(
    private readonly template: OoxmlPackage,
    private readonly part: string,
    private readonly sheet: Sheet,
    private readonly vml: Vml | undefined,
  ) {
    this.threads = this.read('threadedComment', (root) => root);
    this.texts = this.read('comments', (root) => {
      const authors = this.threads && root.element('authors');
      if (authors) this.nobody = String(authors.elements().length);
      authors?.append(new Element('author'));
      return root.element('commentList');
    });
    const boxes = new Map(
      vml?.boxes.map((box) => {
        const lineOf = (name: string): number => Number(childOf(childOf(box, 'ClientData'), name)?.text) + 1;
        return [`${lineOf('Row')} ${lineOf('Column')}`, box];
      }),
    );
    const threads = new Map<string | undefined, Element[]>();
    for (const each of this.threads?.items ?? [])
      threads.set(each.get('ref'), [...(threads.get(each.get('ref')) ?? []), each]);
    for (const comment of this.texts?.items ?? []) {
      const area = readArea(comment.get('ref'));
      if (area)
        this.attach(comment, area, boxes.get(`${area.top} ${area.left}`), threads.get(comment.get('ref')) ?? []);
    }
  }

  finish(run: Run): void {
    this.texts?.file.close(run);
    this.threads?.file.close(run);
  }

  private read(kind: string, holderIn: (root: Element) => Element | undefined): Store | undefined {
    const { template, part } = this;
    const [relationship] = relationshipsOf(template, part, kind);
    const tree = relationship && readTree(template, relationship.target);
    const root = tree?.elements()[0];
    const holder = root && holderIn(root);
    if (!relationship || !tree || !holder) return undefined;
    const isItem = (item: Element): boolean => /^(?:comment|threadedComment)$/.test(localName(item));
    const items = holder.elements().filter(isItem);
    holder.setChildren(holder.elements().filter((each) => !isItem(each)));
    takeOver(template, part, [relationship]);
    return { file: new SideFile(relationship, splitAt(tree, holder)), items };
  }

  private attach(original: Element, { top, left }: Area, box: Element | undefined, thread: Element[]): void {
    // A thread has ids that its comment names. Its copies, and one with tags, become plain comments with its words.
    const said = thread.map((each) => childOf(each, 'text')?.text ?? '').join('\n');
    const words = new Element('text', {}, [new Element('t', {}, [new Text(said)])]);
    const comment = thread.length > 0 ? new Element('comment', { ref: '', authorId: this.nobody }, [words]) : original;
    const keepsThread = thread.length > 0 && !MAY_HOLD_TAG.test(said);
    const [threadComment, ...replies] = (keepsThread ? [original, ...thread] : []).map((each) => {
      each.set('ref', new Raw(CELL));
      return serialize(each);
    });
    comment.set(
      'ref',
      followingText(({ row, column }) => cellName(row, column)),
    );
    for (const text of comment.elements('text')) intoRuns(tidyText(text));
    const piece = pieceOf(this.sheet, this.part, [comment]);
    const writeBox = box && boxWriter(box, top, left);
    const copies = (): { count: number } => ({ count: 0 });
    const attachment = new Attachment((binder) => {
      const step = binder.nodes(piece.children);
      return (run, _, cursor) => {
        const count = ++run.state(copies).count;
        if (writeBox)
          this.vml?.file.open(run).write(writeBox(cursor, count > 1 ? ++run.state(shapeNumbers).last : undefined));
        if (threadComment && count === 1) {
          const name = cellName(cursor.row, cursor.column);
          this.texts?.file.open(run).write(threadComment.replace(CELL, name));
          this.threads?.file.open(run).write(replies.join('').replaceAll(CELL, name));
          return;
        }
        const markup = withoutEmptyRuns(run.capture(step));
        this.texts?.file.open(run).write(count > 1 ? withNewUid(markup, count) : markup);
      };
    }, piece);
    this.sheet.cellAt(top, left).append(attachment);
  }
}

function withNewUid(markup: string, copy: number): string {
  return markup.replace(/(?<=^<comment [^>]*uid="\{)[0-9A-F]{8}/i, (start) =>
    createHash('sha256').update(`${start} ${copy}`).digest('hex').slice(0, 8).toUpperCase(),
  );
}

/** VML counts rows and columns from 0. */
function boxWriter(box: Element, top: number, left: number): (cursor: Cursor, number: number | undefined) => string {
  const data = childOf(box, 'ClientData');
  const anchor = anchorOf(box);
  const id = box.get('id') ?? '';
  for (const name of ['Row', 'Column', 'Anchor']) childOf(data, name)?.setChildren([new Raw(`\0${name}\0`)]);
  box.unset('o:spid');
  box.attribute('id')?.setChildren([new Text('', '\0id\0')]);
  const pieces = serialize(box).split('\0');
  return ({ row, column }, number) => {
    const values: Record<string, string | number> = {
      Row: row - 1,
      Column: column - 1,
      Anchor: movedAnchor(anchor, row - top, column - left),
      id: number === undefined ? id.replace(/[^\w-]/g, '') : `_x0000_s${number}`,
    };
    return pieces.map((piece, at) => (at % 2 === 1 ? values[piece] : piece)).join('');
  };
}
