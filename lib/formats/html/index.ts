import { Part } from '../../compiler/dialect.js';
import { parseHtml } from '../../markup/html.js';
import { Attribute } from '../../markup/tree.js';
import type { CompileFormat } from '../format.js';
import { parseWithRawTags, readSource } from '../text/hand-written.js';
import { htmlDialect } from './dialect.js';

export const compile: CompileFormat = ({ bytes }, compilation, binder) => {
  const { limits, delimiters } = compilation.settings;
  const root = parseWithRawTags(readSource(bytes, true), delimiters, (html) => parseHtml(html, limits));
  const part = new Part('template', '', htmlDialect, root.children);
  compilation.findTags([part]);
  compilation.structure(part);
  part.walk((node) => {
    // A value with a space would leave an attribute that has no quotes.
    if (node instanceof Attribute && !node.closing) Object.assign(node, { opening: `${node.opening}"`, closing: '"' });
  });
  const step = binder.nodes(part.children);
  return async (run) => {
    const out = run.output();
    step(run, out);
    return { content: await out.content() };
  };
};
