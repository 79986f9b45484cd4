// The pictures, shapes and charts of a sheet.
import { posix } from 'node:path';
import { kindOf, XML_DECLARATION } from '../../archive/relationships.js';
import type { Compilation } from '../../compiler/compilation.js';
import type { Part } from '../../compiler/dialect.js';
import { type Tag, tagsIn } from '../../compiler/plan.js';
import type { Binder } from '../../executor/binder.js';
import type { Run } from '../../executor/run.js';
import { escapeAttribute } from '../../markup/escape.js';
import { Element, Raw, serialize } from '../../markup/tree.js';
import { claimLoosePicture, type Shown } from '../features/pictures.js';
import { Copies, plainReferences } from '../ooxml/copies.js';
import { openLinks, relationshipType } from '../ooxml/links.js';
import { insertInOrder } from '../ooxml/order.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { blipMarkup, EMU_PER_PIXEL, extent, placePicture } from '../ooxml/pictures.js';
import { nestSmartArt } from '../ooxml/smart-art.js';
import { numbersAbove, Renewal } from '../renewal.js';
import { type Area, cellArea } from '../sheets/address.js';
import { bindArea, forEachTurn } from '../sheets/areas.js';
import { type Book, type Host, hostOf } from '../sheets/book.js';
import { following, inTurn, type Write } from '../sheets/cursor.js';
import { loopsWithRows } from '../sheets/drawings.js';
import { around, Cell, type Sheet } from '../sheets/grid.js';
import { anchored, areaUnder, cellCorner, followCells, movedTo, sizeByExtent } from './anchors.js';
import { Attachment, pieceOf } from './attachments.js';
import { Charts } from './charts.js';
import { isAnchor } from './dialect.js';
import { relationshipsOf, SideFile, splitAt, takeOver, watchPiece } from './files.js';
import { followAttributes } from './formulas.js';
import { readTree } from './strings.js';
import { EXCEL } from './syntax.js';

/** What may stand before `drawing` in a worksheet, after its rows. */
const ORDER =
  `sheetData sheetCalcPr sheetProtection protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches ignoredErrors smartTags drawing`.split(
    ' ',
  );

interface Drawn {
  piece: Part;
  /** One for each alternative that the file gives. */
  anchors: Element[];
  area: Area | undefined;
  /** The twin of a form control or an embedded object, of which there is one whatever the loops do. */
  isControl: boolean;
  charts: Charts;
  close(compilation: Compilation): void;
  settle(): void;
}

export class Drawings {
  private readonly drawn: Drawn[] = [];
  private readonly file: SideFile;
  private readonly nextId: (run: Run) => string;
  private readonly isStrict: boolean;

  constructor(
    private readonly template: OoxmlPackage,
    private readonly part: string,
    private readonly sheet: Sheet,
    root: Element,
  ) {
    const element = root.element('drawing');
    const type = relationshipType(template, 'drawing');
    this.isStrict = type.includes('purl.oclc');
    const known = relationshipsOf(template, part, 'drawing').find(({ id }) => id === element?.get('r:id'));
    const tree = known && readTree(template, known.target);
    const holder = tree?.elements()[0];
    this.nextId = numbersAbove(
      (holder?.findAll('xdr:cNvPr') ?? []).reduce((top, each) => Math.max(top, Number(each.get('id')) || 0), 1),
    );
    const relationship = known ?? {
      id: 'rIdDrawing',
      type,
      target: posix.join(part, '../../drawings/drawing1.xml'),
      external: false,
    };
    if (known && tree && holder) {
      for (const each of holder.setChildren([])) if (each instanceof Element) this.read(each, known.target);
      takeOver(template, part, [known]);
      this.file = new SideFile(known, splitAt(tree, holder));
    } else {
      const head = `${XML_DECLARATION}<xdr:wsDr${this.declared('xdr', 'drawingml/2006/spreadsheetDrawing')}>`;
      this.file = new SideFile(
        relationship,
        [head, '</xdr:wsDr>'],
        'application/vnd.openxmlformats-officedocument.drawing+xml',
      );
    }
    const markup = known
      ? serialize(element as Element)
      : `<drawing${this.declared('r', 'officeDocument/2006/relationships')} r:id="${relationship.id}"/>`;
    const mention = following(() => (run, out) => void (this.file.close(run) && out.write(markup)));
    if (element) element.replaceWith(mention);
    else insertInOrder(root, mention, 'drawing', ORDER);
  }

  /** Once tags are found: a drawing whose tags take part in a loop of the rows moves into the cell at its corner. */
  moveIntoCells(): void {
    for (const { piece, area, isControl } of this.drawn) {
      if (!area || isControl || !loopsWithRows(piece, this.sheet)) continue;
      piece.remove();
      this.sheet.cellAt(area.top, area.left).append(this.inCell(piece, area));
    }
  }

  settle(compilation: Compilation, book: Book): void {
    for (const drawn of this.drawn) {
      const { piece, anchors, area } = drawn;
      if (piece.isWithin(this.sheet)) {
        for (const anchor of anchors) this.placePictures(anchor, area, compilation);
        drawn.close(compilation);
        const host = this.hostFor(drawn, book);
        drawn.charts.settle(book, host);
        // A shape may show a cell, and a picture a range.
        for (const each of piece.findAll('xdr:sp', 'a14:cameraTool'))
          followAttributes(each, ['textlink', 'cellRange'], { book, host, syntax: EXCEL });
        for (const anchor of anchors) if (area) followCells(anchor, area);
        for (const each of piece.findAll('xdr:cNvPr'))
          each.set('id', new Renewal(each.get('id') ?? '1', this.nextId).next());
      }
      drawn.settle();
    }
    for (const tag of this.sheet.rows.filter((row) => row.isWithin(this.sheet)).flatMap(tagsIn))
      this.placeLoose(tag, compilation);
  }

  /** Writes the drawings that stand in no cell. One that lies within the rows of a loop is copied with them. */
  bindFree(binder: Binder, book: Book): Write {
    const free = this.drawn.filter(({ piece }) => piece.isWithin(this.sheet) && !around(piece, Cell));
    const writes = free.map((drawn): Write => {
      const { piece, area, anchors, isControl } = drawn;
      const step = binder.nodes(piece.children);
      if (!area) return (run) => step(run, this.file.open(run));
      const host = this.hostFor(drawn, book);
      const mode =
        anchors[0]?.name === 'xdr:twoCellAnchor' && !isControl ? (anchors[0].get('editAs') ?? 'twoCell') : 'oneCell';
      const place = bindArea(host, area);
      return (run, _, { sheet }) =>
        forEachTurn(sheet.rows, undefined, host.rows, () => {
          const moved = mode === 'absolute' && host.rows.length === 0 ? area : place(sheet);
          if (!isControl && moved.top > moved.bottom && (host.rows.length > 0 || this.isInExample(area, host))) return;
          const stretches = mode === 'twoCell' && moved.top <= moved.bottom && moved.left <= moved.right;
          run.state(anchored).area = stretches ? moved : movedTo(area, moved.top, moved.left);
          step(run, this.file.open(run));
        });
    });
    return inTurn(writes);
  }

  private isInExample({ top, bottom }: Area, { plan }: Host): boolean {
    return [top, bottom].every((line) => plan?.rows.trail(line).steps.some((step) => step.isExample));
  }

  private hostFor({ piece, area, isControl }: Drawn, book: Book): Host {
    const host = hostOf(book, piece);
    return around(piece, Cell) || !area || isControl
      ? host
      : { ...host, rows: host.plan?.rows.loopsAround(area.top, area.bottom) ?? [] };
  }

  private read(element: Element, name: string): void {
    const piece = pieceOf(this.sheet, name, [element]);
    const anchors = piece.findAll('xdr:twoCellAnchor', 'xdr:oneCellAnchor', 'xdr:absoluteAnchor');
    const area = anchors[0] && areaUnder(anchors[0], this.sheet);
    const settle = watchPiece(this.template, piece);
    const steps = [openLinks(this.template, piece), nestSmartArt(this.template, piece)];
    const close = (compilation: Compilation): void => {
      for (const step of steps) step(compilation);
    };
    // Two copies of a diagram must not share its parts.
    for (const [reference, relationship] of plainReferences(this.template, piece)) {
      if (kindOf(relationship).startsWith('diagram') && this.template.archive.has(relationship.target))
        reference.setChildren([new Copies(this.template, name, relationship).starter(true)]);
    }
    const isControl = piece.find('a14:compatExt') !== undefined;
    this.drawn.push({
      piece,
      anchors,
      area,
      isControl,
      settle,
      close,
      charts: new Charts(this.template, piece, this.sheet),
    });
    this.sheet.append(piece);
  }

  private inCell(piece: Part, area: Area): Attachment {
    return new Attachment((binder) => {
      const step = binder.nodes(piece.children);
      return (run, _, { row, column }) => {
        run.state(anchored).area = movedTo(area, row, column);
        step(run, this.file.open(run));
      };
    }, piece);
  }

  private placePictures(anchor: Element, area: Area | undefined, compilation: Compilation): void {
    for (const shape of anchor.findAll('xdr:pic', 'xdr:sp')) {
      const descriptions = shape.findAll('xdr:cNvPr');
      if (!shape.find('a:blip') || descriptions.flatMap(tagsIn).every((tag) => tag.silent)) continue;
      const isAlone = isAnchor(shape.closest(() => true) as Element);
      placePicture(
        { shape, descriptions, extents: isAlone ? [sizeByExtent(anchor, this.sheet, area)] : [] },
        compilation,
      );
    }
  }

  /** A barcode or a picture that a cell's own tag asks for stands at the corner of that cell. */
  private placeLoose(tag: Tag, compilation: Compilation): void {
    const cell = tag.closest('is') && around(tag, Cell);
    const slot = cell && claimLoosePicture(tag, compilation, { accept: 'office' });
    if (!slot) return;
    const namespaces =
      this.declared('a', 'drawingml/2006/main') + this.declared('r', 'officeDocument/2006/relationships');
    const size = (shown: Shown): string =>
      `cx="${extent(shown.width * EMU_PER_PIXEL)}" cy="${extent(shown.height * EMU_PER_PIXEL)}"`;
    const anchor = new Element('xdr:oneCellAnchor', {}, [
      cellCorner(),
      slot.markup(
        (shown) =>
          `<xdr:ext ${size(shown)}/><xdr:pic${namespaces}><xdr:nvPicPr><xdr:cNvPr descr="${escapeAttribute(shown.layout.alt ?? '')}" name="Picture" id="`,
      ),
      Renewal.always(this.nextId),
      slot.markup(
        (shown, run, part) =>
          `"/><xdr:cNvPicPr/></xdr:nvPicPr><xdr:blipFill>${blipMarkup(run, part, shown.picture)}<a:stretch><a:fillRect/></a:stretch></xdr:blipFill><xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext ${size(shown)}/></a:xfrm>`,
      ),
      new Raw('<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></xdr:spPr></xdr:pic><xdr:clientData/>'),
    ]);
    followCells(anchor, cellArea(1, 1));
    tag.after(this.inCell(pieceOf(this.sheet, this.part, [anchor]), cellArea(1, 1)));
  }

  private declared(prefix: string, path: string): string {
    const name = this.isStrict
      ? `purl.oclc.org/ooxml/${path.replace('/2006', '')}`
      : `schemas.openxmlformats.org/${path}`;
    return ` xmlns:${prefix}="http://${name}"`;
  }
}
