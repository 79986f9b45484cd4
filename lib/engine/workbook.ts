// Bulk work reads its rows from workbooks, and reaches formats only through the engine.
export { openWorkbook, type Sheet } from '../formats/rows/workbook.js';
