import { type Dialect, type Escaper, partOf } from '../../compiler/dialect.js';
import { Tag, tagsIn } from '../../compiler/plan.js';
import { dropForbidden, escapeAttribute, escapeText } from '../../markup/escape.js';
import { type Container, Text } from '../../markup/tree.js';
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

export function markdownDialect(): Dialect {
  const lineOf = createLineFinder();
  const escaped: Escaper = (text) => text.replace(/<(?=[A-Za-z/!?])|\\(?=[|<\\])|\](?=\()/g, '\\$&');
  const inCell: Escaper = (text) =>
    escaped(text)
      .replaceAll('|', '\\|')
      .replace(/\r\n|[\n\r]/g, '<br>');
  return {
    ...plainDialect,
    escaperFor: (tag) => (lineOf(tag).isTableRow ? inCell : withLineBreaks(tag, escaped, '  \n')),
  };
}

export function jsonDialect(): Dialect {
  const lineOf = createLineFinder();
  const inString: Escaper = (text) => JSON.stringify(text).slice(1, -1);
  return { ...plainDialect, escaperFor: (tag) => (lineOf(tag).isInQuotes ? inString : asItIs) };
}

interface PlaceInLine {
  isTableRow: boolean;
  isInQuotes: boolean;
}

/** For one template. It reads the text once, since a single line may hold all the tags. */
function createLineFinder(): (tag: Tag) => PlaceInLine {
  let places: Map<Tag, PlaceInLine> | undefined;
  return (tag) => {
    places ??= placesIn(partOf(tag));
    return places.get(tag) as PlaceInLine;
  };
}

/** Stands for a tag. No template holds it. */
const TAG_MARK = '\uFFFF';

function placesIn(part: Container): Map<Tag, PlaceInLine> {
  const tags = tagsIn(part);
  let text = '';
  part.walk((node) => {
    if (node instanceof Text) text += node.text.replaceAll(TAG_MARK, ' ');
    if (node instanceof Tag) text += TAG_MARK;
  });
  const places = new Map<Tag, PlaceInLine>();
  for (const line of text.split('\n').filter((each) => each.includes(TAG_MARK))) {
    const isTableRow = /^\s*\||\s\|\s/.test(line);
    let isInQuotes = false;
    for (const [token] of line.matchAll(/\\[^\uFFFF]|["\uFFFF]/g)) {
      if (token === '"') isInQuotes = !isInQuotes;
      if (token === TAG_MARK) places.set(tags[places.size] as Tag, { isTableRow, isInQuotes });
    }
  }
  return places;
}
