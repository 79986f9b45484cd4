// A value is escaped for where it lands: text, an attribute, an address, a script or a style.
import type { Escaper } from '../../compiler/dialect.js';
import { Tag, tagsIn } from '../../compiler/plan.js';
import { escapeAttribute, escapeText } from '../../markup/escape.js';
import { type Attribute, Container, type Node, Text } from '../../markup/tree.js';
import { attributeOf } from '../attributes.js';
import { withLineBreaks } from '../line-breaks.js';

export const ADDRESSES = new Set([
  'href',
  'src',
  'action',
  'formaction',
  'poster',
  'cite',
  'data',
  'background',
  'xlink:href',
]);

const codeOf = (character: string, digits: number): string =>
  character.charCodeAt(0).toString(16).padStart(digits, '0');
const inScriptString: Escaper = (text) =>
  text.replace(/["'`\\<>&$\n\r\u2028\u2029]/g, (each) => `\\u${codeOf(each, 4)}`);
const inStyle: Escaper = (text) =>
  text.replace(/["'\\<>;{}\n\r]|\/(?=\*)|(?<=url|image-set|expression)\(/gi, (each) => `\\${codeOf(each, 2)} `);

/** Outside a string, only JSON is harmless as it is. Other text becomes a string. */
const inScriptCode: Escaper = (text) => {
  try {
    JSON.parse(text);
    return text.replaceAll('<', '\\u003c');
  } catch {
    return text ? `"${inScriptString(text)}"` : '';
  }
};

/** For one template: it reads each script once, however many tags that holds. */
export function createHtmlEscaper(): (tag: Tag) => Escaper {
  const scripts = new Map<Container, Map<Tag, Escaper>>();
  return (tag) => {
    const script = attributeOf(tag) ? undefined : tag.closest('script');
    if (!script) return markupEscaper(tag);
    if (!scripts.has(script)) scripts.set(script, scriptEscapers(script));
    return scripts.get(script)?.get(tag) ?? inScriptCode;
  };
}

function markupEscaper(tag: Tag): Escaper {
  const attribute = attributeOf(tag);
  if (attribute?.name === '') return amongAttributes(tag);
  if (attribute) {
    const inner = attributeEscaper(tag, attribute);
    return inner ? (text) => escapeAttribute(inner(text)) : escapeAttribute;
  }
  if (tag.closest('style')) return inStyle;
  return tag.closest('textarea') || tag.closest('title') ? escapeText : withLineBreaks(tag, escapeText, '<br>');
}

/** Among an element's attributes, data may only give names such as `checked`. What the tag spells out is its author's. */
function amongAttributes({ calls }: Tag): Escaper {
  const written = calls.flatMap(({ args }) => args.map((operand) => (operand.kind === 'text' ? operand.text : null)));
  return (text) => (written.includes(text) ? text : text.replace(/[^\w -]/g, ''));
}

function attributeEscaper(tag: Tag, attribute: Attribute): Escaper | undefined {
  if (attribute.name.startsWith('on')) return scriptEscapers(attribute).get(tag);
  if (attribute.name === 'style') return inStyle;
  if (attribute.name === 'srcdoc') return escapeAttribute;
  if (!ADDRESSES.has(attribute.name)) return undefined;
  const before = textBefore(tag, attribute);
  if (/^\s*javascript:/i.test(before)) return (text) => encodeURIComponent(inScriptString(text).toWellFormed());
  if (/[?#]/.test(before)) return (text) => encodeURIComponent(text.toWellFormed());
  if (/[:/]/.test(before)) return (text) => text.replace(/[\s"<>\\]/g, encodeURIComponent);
  // Whatever comes first decides the scheme, so a later value may not finish one.
  const isFirst = before.trim() === '' && tagsIn(attribute).find((each) => !each.silent) === tag;
  return isFirst ? withoutScriptScheme : (text) => text.replace(/^([^/?#:]*):/, '$1%3A');
}

function withoutScriptScheme(address: string): string {
  const bare = address.replace(/[^!-\uFFFF]/g, '');
  return /^(?:javascript(?::|$)|vbscript(?::|$)|data:(?!image\/|font\/))/i.test(bare) ? '#' : address;
}

/** Stands for a tag in a script's text. No template holds it. */
const TAG_MARK = '\uFFFF';
const SCRIPT_TOKEN =
  /"(?:\\[^\uFFFF]|[^"\n])*"?|'(?:\\[^\uFFFF]|[^'\n])*'?|`(?:\\[^\uFFFF]|[^`])*`?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|\uFFFF/g;

/** In a comment, a value may not end the comment either. */
const inScriptComment: Escaper = (text) => inScriptString(text).replace(/[*/]/g, (each) => `\\u${codeOf(each, 4)}`);

/** The escaper of each tag in a script, by whether it stands in a string, in a comment or in code. */
function scriptEscapers(script: Container): Map<Tag, Escaper> {
  const tags: Tag[] = [];
  let source = '';
  const read = (node: Node): void => {
    if (node instanceof Text) source += node.text.replaceAll(TAG_MARK, ' ');
    else if (node instanceof Container) node.children.forEach(read);
    else if (node instanceof Tag) {
      tags.push(node);
      source += TAG_MARK;
    }
  };
  read(script);
  const escapers = new Map<Tag, Escaper>();
  for (const [token] of source.matchAll(SCRIPT_TOKEN)) {
    const escaper = token === TAG_MARK ? inScriptCode : token.startsWith('/') ? inScriptComment : inScriptString;
    for (let left = token.split(TAG_MARK).length - 1; left > 0; left--)
      escapers.set(tags[escapers.size] as Tag, escaper);
  }
  return escapers;
}

function textBefore(tag: Tag, container: Container): string {
  let text = '';
  let isPast = false;
  container.walk((node) => {
    isPast ||= node instanceof Tag && node === tag;
    if (!isPast && node instanceof Text) text += node.text;
  });
  return text;
}
