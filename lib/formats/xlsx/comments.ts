// A comment is stored twice: its text in one part, and its box in a VML drawing. A thread is a third part.
import { createHash } from 'node:crypto';
import type { Run } from '../../executor/run.js';
import { Element, Raw, serialize, Text } from '../../markup/tree.js';
import { parseXml } from '../../markup/xml.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { type Area, cellName, LAST_COLUMN, LAST_ROW, readArea } from '../sheets/address.js';
import { type Cursor, following } from '../sheets/cursor.js';
import type { Sheet } from '../sheets/grid.js';
import { Attachment, pieceOf } from './attachments.js';
import { relationshipsOf, SideFile, splitAt, takeOver } from './files.js';
import { intoRuns, MAY_HOLD_TAG, readTree, withoutEmptyRuns } from './strings.js';

/** Excel numbers shapes in blocks of 1,024 for each sheet, so this is above those of any template. */
const shapeNumbers = (): { last: number } => ({ last: 1024 * 1024 });
const cellReference = (): ReturnType<typeof following> =>
  following(
    () =>
      (_, out, { row, column }) =>
        out.write(cellName(row, column)),
  );
const local = ({ name }: Element): string => name.slice(name.indexOf(':') + 1);
const childOf = (parent: Element | undefined, name: string): Element | undefined =>
  parent?.elements().find((each) => local(each) === name);

interface Store {
  file: SideFile;
  items: Element[];
}

export class Comments {
  private readonly texts: Store | undefined;
  private readonly boxes: Store | undefined;
  private readonly threads: Store | undefined;
  private readonly hasControls: boolean = false;

  constructor(
    private readonly template: OoxmlPackage,
    private readonly part: string,
    private readonly sheet: Sheet,
    root: Element,
  ) {
    this.texts = this.read(
      'comments',
      (tree) => tree.element('commentList'),
      (item) => item.name === 'comment',
    );
    if (!this.texts) return;
    const drawing = root.element('legacyDrawing');
    const isNote = (shape: Element): boolean => childOf(shape, 'ClientData')?.get('ObjectType') === 'Note';
    let hasControls = false;
    this.boxes = this.read(
      'vmlDrawing',
      (tree) => tree,
      (shape) => {
        hasControls ||= local(shape) === 'shape' && !isNote(shape);
        return isNote(shape);
      },
      drawing?.get('r:id') ?? '',
    );
    this.hasControls = hasControls;
    this.threads = this.read(
      'threadedComment',
      (tree) => tree,
      (item) => local(item) === 'threadedComment',
    );
    const boxes = new Map(
      this.boxes?.items.map((box) => {
        const [row, column] = ['Row', 'Column'].map(
          (name) => Number(childOf(childOf(box, 'ClientData'), name)?.text) + 1,
        );
        return [cellName(row as number, column || 1), box];
      }),
    );
    for (const comment of this.texts.items) {
      const area = readArea(comment.get('ref'));
      if (area) this.attach(comment, area, boxes.get(cellName(area.top, area.left)));
    }
    const markup = drawing && serialize(drawing);
    if (this.boxes && markup) {
      drawing.replaceWith(
        following(() => (run, out) => {
          if (this.hasControls) this.boxes?.file.open(run);
          if (this.boxes?.file.close(run)) out.write(markup);
        }),
      );
    }
  }

  finish(run: Run): void {
    this.texts?.file.close(run);
    this.threads?.file.close(run);
  }

  private read(
    kind: string,
    holderIn: (root: Element) => Element | undefined,
    isItem: (item: Element) => boolean,
    id?: string,
  ): Store | undefined {
    const { template, part } = this;
    const relationship = relationshipsOf(template, part, kind).find((each) => id === undefined || each.id === id);
    if (!relationship) return undefined;
    // Excel leaves the line breaks of VML open.
    const tree =
      kind === 'vmlDrawing'
        ? parseXml(
            template.archive.text(relationship.target).replace(/<br>(?:<\/br>)?/g, '<br/>'),
            relationship.target,
            template.archive.limits,
          )
        : readTree(template, relationship.target);
    const holder = tree.elements()[0] && holderIn(tree.elements()[0] as Element);
    if (!holder) return undefined;
    const items = holder.elements().filter(isItem);
    holder.setChildren(holder.elements().filter((each) => !isItem(each)));
    for (const item of items) item.parent = undefined;
    takeOver(template, part, [relationship]);
    return { file: new SideFile(relationship, splitAt(tree, holder)), items };
  }

  private attach(comment: Element, { top, left }: Area, box: Element | undefined): void {
    const thread = this.threads?.items.filter((each) => each.get('ref') === comment.get('ref')) ?? [];
    for (const each of thread) each.set('ref', '\uE000');
    const said = thread.map((each) => childOf(each, 'text')?.text ?? '').join('\n');
    // A thread with tags becomes a plain comment, which can be filled and copied.
    const isFilled = MAY_HOLD_TAG.test(said);
    if (isFilled) comment.element('text')?.setChildren([new Element('t', {}, [new Text(said)])]);
    const threadMarkup = isFilled ? '' : thread.map(serialize).join('');
    comment.set('ref', cellReference());
    const text = comment.element('text');
    if (text) intoRuns(text);
    const piece = pieceOf(this.sheet, this.part, [comment]);
    const writeBox = box && boxWriter(box, top, left);
    const copies = (): { count: number } => ({ count: 0 });
    const attachment = new Attachment((binder) => {
      const step = binder.nodes(piece.children);
      return (run, _, cursor) => {
        const isFirst = run.state(copies).count++ === 0;
        const markup = withoutEmptyRuns(run.capture(step));
        this.texts?.file.open(run).write(isFirst ? markup : withNewUid(markup, run.state(copies).count));
        if (writeBox)
          this.boxes?.file.open(run).write(writeBox(cursor, isFirst ? undefined : ++run.state(shapeNumbers).last));
        // A thread has ids that its comment names, so the copies are plain comments.
        if (threadMarkup && isFirst)
          this.threads?.file.open(run).write(threadMarkup.replaceAll('\uE000', cellName(cursor.row, cursor.column)));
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

/** VML counts rows and columns from 0. Its anchor is column, offset, row and offset, for two corners. */
function boxWriter(box: Element, top: number, left: number): (cursor: Cursor, number: number | undefined) => string {
  const data = childOf(box, 'ClientData');
  const anchor = childOf(data, 'Anchor')?.text.split(',').map(Number) ?? [];
  const id = box.get('id') ?? '';
  for (const name of ['Row', 'Column', 'Anchor']) childOf(data, name)?.setChildren([new Raw(`\0${name}\0`)]);
  box.unset('o:spid');
  box.attribute('id')?.setChildren([new Text('', '\0id\0')]);
  const pieces = serialize(box).split('\0');
  return ({ row, column }, number) => {
    const moved = anchor.map((each, at) => {
      if (at % 2 === 1) return each;
      return Math.max(
        0,
        at % 4 === 0 ? Math.min(LAST_COLUMN - 1, each + column - left) : Math.min(LAST_ROW - 1, each + row - top),
      );
    });
    const values: Record<string, string | number> = {
      Row: row - 1,
      Column: column - 1,
      Anchor: moved.join(', '),
      id: number === undefined ? id.replace(/[^\w-]/g, '') : `_x0000_s${number}`,
    };
    return pieces.map((piece, at) => (at % 2 === 1 ? values[piece] : piece)).join('');
  };
}
