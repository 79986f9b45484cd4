// XML with element names that no format knows, Markdown, CSV, JSON and plain text.
import { type Dialect, Part } from '../../compiler/dialect.js';
import { decodeWithEncoding } from '../../markup/decode.js';
import { checkNodesIn } from '../../markup/node-count.js';
import { Raw, Text } from '../../markup/tree.js';
import { parseXml } from '../../markup/xml.js';
import type { CompileFormat } from '../format.js';
import { quoteFields } from './csv.js';
import { jsonDialect, markdownDialect, plainDialect, xmlDialect } from './dialects.js';
import { parseWithRawTags, readSource } from './hand-written.js';

function dialectOf(extension: string, bytes: Buffer): Dialect {
  if (extension === 'md' || extension === 'markdown') return markdownDialect();
  if (extension === 'json') return jsonDialect();
  if (['txt', 'csv', 'tsv'].includes(extension)) return plainDialect;
  const isXml =
    ['xml', 'svg'].includes(extension) || /^\s*<(?:\?xml|[A-Za-z][\w:-]*[\s>])/.test(readSource(bytes, false));
  return isXml ? xmlDialect : plainDialect;
}

export const compile: CompileFormat = ({ bytes, extension }, compilation, binder) => {
  const { limits, delimiters } = compilation.settings;
  const dialect = dialectOf(extension, bytes);
  const source = readSource(bytes, dialect === xmlDialect);
  const nodes =
    dialect === xmlDialect
      ? parseWithRawTags(source, delimiters, (xml) => parseXml(xml, 'the template', limits)).children
      : [new Text(source, source)];
  const part = new Part('template', '', dialect, nodes);
  compilation.findTags([part]);
  compilation.structure(part);
  if (extension === 'csv' || extension === 'tsv') {
    checkNodesIn(source, limits, /[,;|"\t\n]/g);
    quoteFields(part, extension);
    // Excel needs the mark to read the file as UTF-8.
    if (decodeWithEncoding(bytes).hasByteOrderMark) part.prepend(new Raw('\uFEFF'));
  }
  const step = binder.nodes(part.children);
  return async (run) => {
    const out = run.output();
    step(run, out);
    return { content: await out.content() };
  };
};
