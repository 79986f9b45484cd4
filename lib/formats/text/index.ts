// XML with element names that no format knows, Markdown, CSV, JSON and plain text.
import { type Dialect, Part } from '../../compiler/dialect.js';
import { decodeWithEncoding } from '../../markup/decode.js';
import { Raw, Text } from '../../markup/tree.js';
import { parseXml } from '../../markup/xml.js';
import type { CompileFormat } from '../format.js';
import { quoteFields } from './csv.js';
import { jsonDialect, markdownDialect, plainDialect, xmlDialect } from './dialects.js';
import { parseWithRawTags, readSource } from './hand-written.js';

const DIALECTS: ReadonlyMap<string, Dialect> = new Map([
  ['md', markdownDialect],
  ['markdown', markdownDialect],
  ['json', jsonDialect],
  ['txt', plainDialect],
  ['csv', plainDialect],
  ['tsv', plainDialect],
  ['xml', xmlDialect],
  ['svg', xmlDialect],
]);

export const compile: CompileFormat = ({ bytes, extension }, compilation, binder) => {
  const { limits, delimiters } = compilation.settings;
  const declaresXml = (): boolean => /^\s*<(?:\?xml|[A-Za-z][\w:-]*[\s>])/.test(readSource(bytes, false));
  const dialect = DIALECTS.get(extension) ?? (declaresXml() ? xmlDialect : plainDialect);
  const source = readSource(bytes, dialect === xmlDialect);
  const nodes =
    dialect === xmlDialect
      ? parseWithRawTags(source, delimiters, (xml) => parseXml(xml, 'the template', limits)).children
      : [new Text(source, source)];
  const part = new Part('template', '', dialect, nodes);
  compilation.findTags([part]);
  compilation.structure(part);
  if (extension === 'csv' || extension === 'tsv') {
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
