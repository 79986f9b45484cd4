// A table of rich text, as a table of the slide that lies over the text.
import { flattenBlocks } from '../../../media/rich-text/flatten.js';
import type { Cell, Table } from '../../../media/rich-text/model.js';
import type { Floating } from '../../slides/flow.js';
import { EMU_PER_POINT, type Look, sum } from '../../slides/geometry.js';
import { LARGEST_TABLE_TEXT, rowHeights } from '../../slides/tables.js';
import { isStrict } from '../elements.js';
import { placeMarkup } from '../pictures.js';
import type { Surface } from '../surface.js';
import { checkTableSize } from '../table-layout.js';
import { ALIGNMENTS, attributesMarkup, type Pen, solidFill, writeInlines, writeProperties } from './runs.js';

const ANCHORS = { top: 't', middle: 'ctr', bottom: 'b' };
const TABLE = 'http://schemas.openxmlformats.org/drawingml/2006/table';
const STRICT_TABLE = 'http://purl.oclc.org/ooxml/drawingml/table';
const HEADER_FILL = '<a:solidFill><a:schemeClr val="tx1"><a:alpha val="10000"/></a:schemeClr></a:solidFill>';
const RULE = '<a:solidFill><a:srgbClr val="BFBFBF"/></a:solidFill>';

export function floatingTable(table: Table, pen: Pen, around: Look, width: number, surface: Surface): Floating {
  const [id, uri] = [surface.shapes.freshId(pen.run), isStrict(surface.part) ? STRICT_TABLE : TABLE];
  checkTableSize(table.rows.length, 'rows', surface.part.place);
  checkTableSize(table.columns.length, 'columns', surface.part.place);
  const size = Math.min(around.size, LARGEST_TABLE_TEXT);
  const look = { ...around, size, margin: 0, lineHeight: size * 1.2 * EMU_PER_POINT };
  const widths = table.columns.map((share) => Math.floor(share * width));
  const heights = rowHeights(table, look, width);
  const lines = ['L', 'R', 'T', 'B']
    .map((side) => `<a:ln${side} w="9525">${table.borders ? RULE : '<a:noFill/>'}</a:ln${side}>`)
    .join('');

  // It follows the shape that is being written, so it is put together apart, under the same part's name.
  const out = pen.run.output(pen.out.name);
  for (const [y, { header, cells }] of table.rows.entries()) {
    const cellPen = { ...pen, out, base: { ...pen.base, fontSize: size, ...(header && { bold: true }) } };
    out.write(`<a:tr h="${heights[y]}">`);
    for (const [x, place] of cells.entries()) {
      const cell = place.kind === 'cell' ? place : place.by;
      const isBeside = place.kind === 'covered' && !place.below;
      const above = table.rows[y - 1]?.cells[x];
      const isBelow = above === cell || (above?.kind === 'covered' && above.by === cell);
      const merges = {
        rowSpan: !isBelow && cell.rowSpan > 1 ? cell.rowSpan : undefined,
        gridSpan: !isBeside && cell.columnSpan > 1 ? cell.columnSpan : undefined,
        hMerge: isBeside ? 1 : undefined,
        vMerge: isBelow ? 1 : undefined,
      };
      out.write(`<a:tc${attributesMarkup(merges)}><a:txBody><a:bodyPr/><a:lstStyle/>`);
      writeText(cellPen, place.kind === 'cell' ? place : undefined);
      const fill = cell.background ? solidFill(cell.background) : header ? HEADER_FILL : '<a:noFill/>';
      out.write(
        `</a:txBody><a:tcPr anchor="${ANCHORS[cell.verticalAlign ?? 'middle']}">${lines}${fill}</a:tcPr></a:tc>`,
      );
    }
    out.write('</a:tr>');
  }
  const grid = widths.map((each) => `<a:gridCol w="${each}"/>`).join('');
  const content = `<a:tbl><a:tblPr${table.rows[0]?.header ? ' firstRow="1"' : ''}/><a:tblGrid>${grid}</a:tblGrid>${out.text()}</a:tbl>`;
  return {
    width,
    height: sum(heights),
    shrinks: false,
    write: (box) =>
      `<p:graphicFrame><p:nvGraphicFramePr><p:cNvPr id="${id}" name="Table ${id}"/><p:cNvGraphicFramePr/><p:nvPr/></p:nvGraphicFramePr><p:xfrm>${placeMarkup(box)}</p:xfrm><a:graphic><a:graphicData uri="${uri}">${content}</a:graphicData></a:graphic></p:graphicFrame>`,
  };
}

function writeText(pen: Pen, cell: Cell | undefined): void {
  const [first] = cell?.blocks ?? [];
  const align = first?.kind === 'paragraph' && first.align;
  pen.out.write(align ? `<a:p><a:pPr algn="${ALIGNMENTS[align]}"/>` : '<a:p>');
  writeInlines(pen, flattenBlocks(cell?.blocks ?? []));
  writeProperties(pen, 'a:endParaRPr', {});
  pen.out.write('</a:p>');
}
