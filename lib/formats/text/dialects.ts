import type { Dialect, Escaper } from '../../compiler/dialect.js';
import { Tag } from '../../compiler/plan.js';
import { dropForbidden, escapeAttribute, escapeText } from '../../markup/escape.js';
import { Container, type Node, Text } from '../../markup/tree.js';
import { CDATA } from '../../markup/xml.js';
import { isInAttribute } from '../attributes.js';
import { withLineBreaks } from '../line-breaks.js';

const asItIs: Escaper = (text) => text;

export const plainDialect: Dialect = {
  roleOf: () => undefined,
  holdsText: () => true,
  attributeUse: () => 'text',
  escaperFor: () => asItIs,
  targets: {},
  hasLines: true,
  isHandWritten: true,
};

export const xmlDialect: Dialect = {
  ...plainDialect,
  roleOf: (element) => (element.ending.endsWith('/>') ? 'object' : undefined),
  escaperFor(tag) {
    if (isInAttribute(tag)) return escapeAttribute;
    return tag.closest(CDATA)
      ? (text) => dropForbidden(text).replace(/\](?=\]|>|$)|^>/g, ']]><![CDATA[$&]]><![CDATA[')
      : escapeText;
  },
};

export const markdownDialect: Dialect = {
  ...plainDialect,
  escaperFor(tag) {
    const escaped: Escaper = (text) => text.replace(/<(?=[A-Za-z/!?])|\\(?=[|<\\])|\](?=\()/g, '\\$&');
    if (!/^\s*\||\s\|\s/.test(lineAround(tag).join(''))) return withLineBreaks(tag, escaped, '  \n');
    return (text) =>
      escaped(text)
        .replaceAll('|', '\\|')
        .replace(/\r\n|[\n\r]/g, '<br>');
  },
};

export const jsonDialect: Dialect = {
  ...plainDialect,
  escaperFor(tag) {
    const quotes = lineAround(tag)[0].replace(/\\./g, '').split('"').length - 1;
    return quotes % 2 === 1 ? (text) => JSON.stringify(text).slice(1, -1) : asItIs;
  },
};

/** The static text of a tag's line, before it and after it. */
function lineAround(tag: Tag): [string, string] {
  const side = (direction: -1 | 1): string => {
    let text = '';
    for (let node: Node = tag; node.parent && !text.includes('\n'); node = node.parent) {
      const { children } = node.parent;
      for (let at = node.index + direction; children[at] && !text.includes('\n'); at += direction) {
        const sibling = children[at];
        const more =
          sibling instanceof Text || sibling instanceof Container ? sibling.text : sibling instanceof Tag ? 'x' : '';
        text = direction < 0 ? more + text : text + more;
      }
    }
    return text.split('\n').at(direction < 0 ? -1 : 0) as string;
  };
  return [side(-1), side(1)];
}
