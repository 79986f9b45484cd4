// A value is escaped for where it lands: text, an attribute, an address, a script or a style.
import type { Escaper } from '../../compiler/dialect.js';
import { Tag, tagsIn } from '../../compiler/plan.js';
import { escapeAttribute, escapeText } from '../../markup/escape.js';
import { type Attribute, type Container, Text } from '../../markup/tree.js';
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

export function htmlEscaper(tag: Tag): Escaper {
  const attribute = attributeOf(tag);
  if (attribute) {
    const inner = attributeEscaper(tag, attribute);
    return inner ? (text) => escapeAttribute(inner(text)) : escapeAttribute;
  }
  const script = tag.closest('script');
  if (script) return scriptEscaper(tag, script);
  if (tag.closest('style')) return inStyle;
  return tag.closest('textarea') || tag.closest('title') ? escapeText : withLineBreaks(tag, escapeText, '<br>');
}

function attributeEscaper(tag: Tag, attribute: Attribute): Escaper | undefined {
  if (attribute.name.startsWith('on')) return scriptEscaper(tag, attribute);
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

function scriptEscaper(tag: Tag, script: Container): Escaper {
  const unclosed = textBefore(tag, script).replace(
    /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`|\/\/.*\n|\/\*[\s\S]*?\*\/|["'`][\s\S]*$/g,
    (found, at, all) =>
      at + found.length === all.length && !/^(["'`])(?:\\.|(?!\1)[^\\])*\1$|^\//.test(found) ? '\0' : '',
  );
  return unclosed.endsWith('\0') ? inScriptString : inScriptCode;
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
