import { Part } from '../../compiler/dialect.js';
import { parseHtml } from '../../markup/html.js';
import { Attribute } from '../../markup/tree.js';
import { watchColumns } from '../features/columns.js';
import { featuresOf } from '../features/formatters.js';
import type { CompileFormat } from '../format.js';
import { parseWithRawTags, readSource } from '../text/hand-written.js';
import { htmlDialect } from './dialect.js';
import { placeFeatures } from './features.js';
import { htmlTables } from './tables.js';

export const compile: CompileFormat = async ({ bytes }, compilation, binder) => {
  const { limits, delimiters } = compilation.settings;
  const root = parseWithRawTags(readSource(bytes, true), delimiters, (html) => parseHtml(html, limits));
  const part = new Part('template', '', htmlDialect(), root.children);
  compilation.findTags([part]);
  const bindings = featuresOf(compilation).colors
    ? (await import('../features/colors.js')).claimColorBindings([part], compilation)
    : undefined;
  const settleColumns = watchColumns(part, htmlTables);
  compilation.structure(part);
  settleColumns();
  part.walk((node) => {
    // A value with a space would leave an attribute that has no quotes.
    if (node instanceof Attribute && node.name && !node.closing)
      Object.assign(node, { opening: `${node.opening}"`, closing: '"' });
  });
  await placeFeatures(part, compilation, bindings);
  const step = binder.nodes(part.children);
  return async (run) => {
    const out = run.output();
    step(run, out);
    return { content: await out.content() };
  };
};
