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
  ...both('drawingml', 'diagram', 'dgm'),
  ...both('drawingml', 'picture', 'pic'),
  ...both('drawingml', 'wordprocessingDrawing', 'wp'),
  ...both('drawingml', 'spreadsheetDrawing', 'xdr'),
  ...both('officeDocument', 'relationships', 'r'),
  ...both('officeDocument', 'math', 'm'),
  ['http://schemas.openxmlformats.org/markup-compatibility/2006', 'mc'],
  ...Object.entries({
    w14: 'word/2010/wordml',
    w15: 'word/2012/wordml',
    wp14: 'word/2010/wordprocessingDrawing',
    wps: 'word/2010/wordprocessingShape',
    wpg: 'word/2010/wordprocessingGroup',
    wpc: 'word/2010/wordprocessingCanvas',
    x14: 'spreadsheetml/2009/9/main',
    xm: 'excel/2006/main',
    p14: 'powerpoint/2010/main',
    p15: 'powerpoint/2012/main',
    p188: 'powerpoint/2018/8/main',
    pc: 'powerpoint/2013/main/command',
    a14: 'drawing/2010/main',
    a16: 'drawing/2014/main',
    c15: 'drawing/2012/chart',
    cx: 'drawing/2014/chartex',
    dsp: 'drawing/2008/diagram',
  }).map(([prefix, name]): [string, string] => [`http://schemas.microsoft.com/office/${name}`, prefix]),
  ['urn:schemas-microsoft-com:vml', 'v'],
  ['urn:schemas-microsoft-com:office:office', 'o'],
]);
