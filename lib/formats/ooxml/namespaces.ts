import type { Prefixes } from '../../markup/namespaces.js';

/** The transitional and the strict name of a namespace. */
function both(family: string, name: string, prefix: string): [string, string][] {
  return [
    [`http://schemas.openxmlformats.org/${family}/2006/${name}`, prefix],
    [`http://purl.oclc.org/ooxml/${family}/${name}`, prefix],
  ];
}

export const OOXML_PREFIXES: Prefixes = new Map([
  ...both('wordprocessingml', 'main', 'w'),
  ...both('spreadsheetml', 'main', ''),
  ...both('presentationml', 'main', 'p'),
  ...both('drawingml', 'main', 'a'),
  ...both('drawingml', 'chart', 'c'),
  ...both('drawingml', 'picture', 'pic'),
  ...both('drawingml', 'wordprocessingDrawing', 'wp'),
  ...both('drawingml', 'spreadsheetDrawing', 'xdr'),
  ...both('officeDocument', 'relationships', 'r'),
  ...both('officeDocument', 'math', 'm'),
  ['http://schemas.openxmlformats.org/markup-compatibility/2006', 'mc'],
  ['http://schemas.microsoft.com/office/word/2010/wordml', 'w14'],
  ['http://schemas.microsoft.com/office/word/2010/wordprocessingDrawing', 'wp14'],
  ['http://schemas.microsoft.com/office/word/2010/wordprocessingShape', 'wps'],
  ['http://schemas.microsoft.com/office/word/2010/wordprocessingGroup', 'wpg'],
  ['urn:schemas-microsoft-com:vml', 'v'],
  ['urn:schemas-microsoft-com:office:office', 'o'],
]);
