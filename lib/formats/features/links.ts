// Addresses that hold tags.
import type { Compilation } from '../../compiler/compilation.js';
import { type Tag, tagsIn } from '../../compiler/plan.js';
import { type Binder, computed, Dynamic } from '../../executor/binder.js';
import type { Evaluate, Run } from '../../executor/run.js';
import { decodeXml, escapeAttribute } from '../../markup/escape.js';
import { type Container, type Node, Raw, Text } from '../../markup/tree.js';
import { checkLink, NO_LINK } from '../../media/links.js';
import { percentDecoded, TAG_IN_ADDRESS } from '../../parser/addresses.js';
import { takePlacing } from './formatters.js';

const ENCODED_TAG = /(?:\{|%(?:25)*7B).*(?:\}|%(?:25)*7D)|%(?:25)*3C.*%(?:25)*3E/i;
/** Excel refuses braces in an address, so there a tag is written without them. */
const BARE_TAG = /^(?:https?:\/\/)?([dc]\.[^/]+?)\/?$/;
/** A site or a file that happens to be named like a tag. */
const REAL_ADDRESS =
  /^(?:https?:\/\/)?[dc]\.(?:[a-z\d-]+\.)*(?:com|org|net|gov|edu|io|co\.[a-z]{2}|pdf|html?|docx?|xlsx?|pptx?|od[tsp]|txt|png|jpg)\/?$/;
/** Marks where the first value starts in an address. No value or template can hold it. */
const VALUE_START = '\uFFFF';

/** A template's address with its tags as their author typed them, or undefined if it holds none. */
export function addressWithTags(address: string): string | undefined {
  const bare = REAL_ADDRESS.test(address) ? undefined : BARE_TAG.exec(address)?.[1];
  if (bare && !ENCODED_TAG.test(address)) return `{${percentDecoded(bare)}}`;
  const decoded = address.replace(ENCODED_TAG, (tags) =>
    percentDecoded(tags).replace(/(?<=[}>])[^{<]+/g, encodeSpaces),
  );
  return TAG_IN_ADDRESS.test(decoded) ? decoded : undefined;
}

const encodeSpaces = (text: string): string => (/[}>]/.test(text) ? text : text.replaceAll(' ', '%20'));

/** Gives an address from data if it is safe, else the tag's `defaultURL`, else a blank page and a warning. */
export type CheckAddress = (run: Run, address: string) => string;

/** Takes `defaultURL` out of the tags of one address or one rich text. */
export function claimDefaultUrl(tags: readonly Tag[], compilation: Compilation): (binder: Binder) => CheckAddress {
  const defaults = tags.flatMap((tag) => {
    const operand = takePlacing(tag, compilation, 'defaultURL')?.args[0];
    return operand ? { tag, operand } : [];
  });
  return (binder) => {
    const otherwise = defaults[0] && binder.argument(defaults[0].tag, defaults[0].operand);
    return (run, address) => {
      const checked = checkLink(address) ?? checkLink(otherwise?.(run));
      if (checked !== undefined) return checked;
      const advice = 'Give a web, mail or telephone address, or add :defaultURL(…).';
      run.warn(tags[0]?.site, 'link-invalid', `"${address.slice(0, 60)}" cannot be a link's address. ${advice}`);
      return NO_LINK;
    };
  };
}

/**
 * Takes over an address, such as an attribute, after its part is structured. `write` gets the checked address, not
 * escaped, and gives the markup that stands for it; `part` is the file that is being written.
 */
export function claimLink(
  holder: Container,
  compilation: Compilation,
  write: (address: string, run: Run, part: string) => string = escapeAttribute,
): void {
  const tags = tagsIn(holder).filter((tag) => !tag.silent);
  const optional = new Set(tags.filter((tag) => tag.call('defaultURL')));
  const bindCheck = claimDefaultUrl(tags, compilation);
  let before = '';
  const values = new Map<Node, Node>();
  holder.walk((node) => {
    if (node instanceof Text) before += node.text;
    const tag = tags.find((each) => each === node);
    if (tag) values.set(tag, addressValue(tag, /[?&][^&]*=[^&]*$/.test(before), optional.has(tag)));
  });
  if (tags.length === 1 && !/[/=]$/.test(before.replace(/^\w+:\/\/\/?$/, '')) && tags[0])
    tags[0].example = 'https://example.com/';
  if (/^https?:\/\/\/$/i.test(before) && holder.children.at(-1) instanceof Text) holder.children.at(-1)?.remove();
  tags[0]?.before(new Raw(VALUE_START));
  for (const [tag, value] of values) tag.after(value);
  const link = new Dynamic((binder, children) => {
    const [step, check] = [binder.nodes(children), bindCheck(binder)];
    return (run, out) =>
      out.write(write(check(run, withoutEditorPrefix(decodeXml(run.capture(step)))), run, out.name ?? ''));
  }, holder.setChildren([]));
  holder.setChildren([link]);
}

function addressValue(tag: Tag, isInQuery: boolean, isOptional: boolean): Dynamic {
  tag.silent = true;
  // `defaultURL` answers for a key that is absent, so that is no mistake.
  if (isOptional) tag.calls.push({ name: 'ifEmpty', args: [{ kind: 'text', text: '' }] });
  return computed((binder): Evaluate<string> => {
    const text = binder.text(tag);
    return (run) => escapeAttribute(isInQuery ? encodeURIComponent(text(run).toWellFormed()) : text(run));
  });
}

/** Editors take a tag for a file or a host, and put a folder, a scheme or a site before it and a slash after it. */
function withoutEditorPrefix(address: string): string {
  const [prefix = '', rest] = address.split(VALUE_START);
  if (rest === undefined) return prefix;
  const isWhole = /^(?:https?:\/\/|mailto:|tel:)/i.test(rest);
  if (/^https?:\/\/$/i.test(prefix)) return isWhole ? rest : prefix + rest;
  if (!/^(?:https?:|ftps?:|mailto:|tel:|sms:|geo:|www\.|#)/i.test(prefix))
    return checkLink(`${prefix}x`) ? prefix + rest : rest;
  const isSite = /^https?:\/\/[^/?#]+[^/?#.:-]$/i.test(prefix);
  return (isWhole && !/[?#]/.test(prefix)) || (isSite && !/^[/?#.:]/.test(rest)) ? rest : prefix + rest;
}
