// The formats that LibreOffice writes, by the names in its filter registry (share/registry/*.xcd).

export type DocumentKind = 'document' | 'web' | 'spreadsheet' | 'presentation' | 'graphics';

export interface TargetFormat {
  /** What `convertTo` takes. */
  id: string;
  extension: string;
  description: string;
  /** LibreOffice's export filter. */
  filter: string;
}

type Row = [id: string, description: string, filter: string, extension?: string];

const pictures = (application: string, ids: string[]): Row[] =>
  ids.map((id) => [id, `${id.toUpperCase()} picture of the first page`, `${application}_${id}_Export`]);
// Writer and Calc also list an SVG filter, which writes only a selected shape.
const PAGE_PICTURES = ['png', 'jpg', 'webp'];
const DRAWN_PICTURES = [...PAGE_PICTURES, 'svg', 'gif', 'bmp', 'tif', 'emf', 'wmf', 'eps'];

const DOCUMENT: Row[] = [
  ['pdf', 'PDF', 'writer_pdf_Export'],
  ['docx', 'Word document', 'MS Word 2007 XML'],
  ['docm', 'Word document with macros', 'MS Word 2007 XML VBA'],
  ['dotx', 'Word template', 'MS Word 2007 XML Template'],
  ['doc', 'Word 97-2003 document', 'MS Word 97'],
  ['dot', 'Word 97-2003 template', 'MS Word 97 Vorlage'],
  ['odt', 'OpenDocument text', 'writer8'],
  ['ott', 'OpenDocument text template', 'writer8_template'],
  ['fodt', 'Flat OpenDocument text', 'OpenDocument Text Flat XML'],
  ['rtf', 'Rich Text Format', 'Rich Text Format'],
  ['txt', 'Plain text', 'Text (encoded)'],
  ['html', 'Web page', 'HTML (StarWriter)'],
  ['xhtml', 'XHTML page', 'XHTML Writer File'],
  ['epub', 'EPUB book', 'EPUB'],
  ['xml', 'Word 2003 XML', 'MS Word 2003 XML'],
  ['docbook', 'DocBook', 'DocBook File', 'xml'],
  ['uot', 'Unified Office Format text', 'UOF text'],
  ...pictures('writer', PAGE_PICTURES),
];

const ROWS: Record<DocumentKind, Row[]> = {
  document: DOCUMENT,
  // A web page is opened as a text document.
  web: DOCUMENT,
  spreadsheet: [
    ['pdf', 'PDF', 'calc_pdf_Export'],
    ['xlsx', 'Excel workbook', 'Calc MS Excel 2007 XML'],
    ['xlsm', 'Excel workbook with macros', 'Calc MS Excel 2007 VBA XML'],
    ['xltx', 'Excel template', 'Calc MS Excel 2007 XML Template'],
    ['xls', 'Excel 97-2003 workbook', 'MS Excel 97'],
    ['xlt', 'Excel 97-2003 template', 'MS Excel 97 Vorlage/Template'],
    ['ods', 'OpenDocument spreadsheet', 'calc8'],
    ['ots', 'OpenDocument spreadsheet template', 'calc8_template'],
    ['fods', 'Flat OpenDocument spreadsheet', 'OpenDocument Spreadsheet Flat XML'],
    ['csv', 'Comma-separated values', 'Text - txt - csv (StarCalc)'],
    ['tsv', 'Tab-separated values', 'Text - txt - csv (StarCalc)'],
    ['txt', 'Tab-separated text', 'Text - txt - csv (StarCalc)'],
    ['html', 'Web page', 'HTML (StarCalc)'],
    ['xhtml', 'XHTML page', 'XHTML Calc File'],
    ['xml', 'Excel 2003 XML', 'MS Excel 2003 XML'],
    ['dif', 'Data Interchange Format', 'DIF'],
    ['slk', 'SYLK', 'SYLK'],
    ['uos', 'Unified Office Format spreadsheet', 'UOF spreadsheet'],
    ...pictures('calc', PAGE_PICTURES),
  ],
  presentation: [
    ['pdf', 'PDF', 'impress_pdf_Export'],
    ['pptx', 'PowerPoint presentation', 'Impress MS PowerPoint 2007 XML'],
    ['pptm', 'PowerPoint presentation with macros', 'Impress MS PowerPoint 2007 XML VBA'],
    ['ppsx', 'PowerPoint show', 'Impress MS PowerPoint 2007 XML AutoPlay'],
    ['potx', 'PowerPoint template', 'Impress MS PowerPoint 2007 XML Template'],
    ['ppt', 'PowerPoint 97-2003 presentation', 'MS PowerPoint 97'],
    ['pps', 'PowerPoint 97-2003 show', 'MS PowerPoint 97 AutoPlay'],
    ['pot', 'PowerPoint 97-2003 template', 'MS PowerPoint 97 Vorlage'],
    ['odp', 'OpenDocument presentation', 'impress8'],
    ['otp', 'OpenDocument presentation template', 'impress8_template'],
    ['fodp', 'Flat OpenDocument presentation', 'OpenDocument Presentation Flat XML'],
    ['odg', 'OpenDocument drawing', 'impress8_draw'],
    ['html', 'Web page', 'impress_html_Export'],
    ['xhtml', 'XHTML page', 'XHTML Impress File'],
    ['uop', 'Unified Office Format presentation', 'UOF presentation'],
    ...pictures('impress', DRAWN_PICTURES),
  ],
  graphics: [
    ['pdf', 'PDF', 'draw_pdf_Export'],
    ['odg', 'OpenDocument drawing', 'draw8'],
    ['otg', 'OpenDocument drawing template', 'draw8_template'],
    ['fodg', 'Flat OpenDocument drawing', 'OpenDocument Drawing Flat XML'],
    ['html', 'Web page', 'draw_html_Export'],
    ['xhtml', 'XHTML page', 'XHTML Draw File'],
    ...pictures('draw', DRAWN_PICTURES),
  ],
};

const SOURCES: Record<DocumentKind, string> = {
  document: 'docx docm dotx dotm doc dot odt ott fodt rtf txt wpd wps uot pages',
  web: 'html xhtml md',
  spreadsheet: 'xlsx xlsm xltx xltm xlsb xls xlt ods ots fods csv tsv dbf dif slk uos numbers',
  presentation: 'pptx pptm ppsx ppsm potx potm ppt pps pot odp otp fodp uop key',
  graphics: 'odg otg fodg vsd vsdx pub cdr pdf png jpg gif webp avif svg bmp tif emf wmf eps',
};

const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({ jpeg: 'jpg', tiff: 'tif', htm: 'html', text: 'txt', markdown: 'md' }),
);

export const DOCUMENT_KINDS = Object.keys(ROWS) as readonly DocumentKind[];

/** One spelling for each format: `.JPEG` is `jpg`. */
export function formatId(name: string): string {
  const id = name.trim().replace(/^\./, '').toLowerCase();
  return SYNONYMS.get(id) ?? id;
}

/** Undefined where only the content can tell, as for `xml`. */
export function kindOf(extension: string): DocumentKind | undefined {
  const id = formatId(extension);
  return DOCUMENT_KINDS.find((kind) => SOURCES[kind].split(' ').includes(id));
}

/** What a kind of document converts to. */
export function conversionFormats(kind: DocumentKind): TargetFormat[] {
  return ROWS[kind].map(([id, description, filter, extension = id]) => ({ id, extension, description, filter }));
}

export function targetFormat(kind: DocumentKind, id: string): TargetFormat | undefined {
  return conversionFormats(kind).find((format) => format.id === id);
}
