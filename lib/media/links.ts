/** Where a link leads when its address is refused and the tag has no `defaultURL`. */
export const NO_LINK = 'about:blank';

const WEB_SCHEME = /^(https?|ftps?):\/\/[^/\s]/i;
const CONTACT_SCHEME = /^(mailto|tel|sms|geo):./i;
const BARE_HOST = /^(?:\/\/)?((?:[\p{L}\p{N}_-]+\.)+\p{L}[\p{L}\p{N}-]+(?::\d+)?(?:[/?#].*)?)$/u;
const BARE_MAIL = /^[^\s@:/]+@[^\s@:/.]+\.[^\s@:/]+$/;

/**
 * An address that is safe to put in a document, or undefined. Only web and contact addresses and `#bookmark` pass,
 * so data can name no script and no local file. A bare host gets `https://`.
 */
export function checkLink(value: unknown): string | undefined {
  if (typeof value !== 'string' && !(value instanceof URL)) return undefined;
  const text = String(value).trim();
  if (/^#./.test(text) || CONTACT_SCHEME.test(text)) return encodeIllegal(text);
  if (BARE_MAIL.test(text)) return encodeIllegal(`mailto:${text}`);
  const bare = BARE_HOST.exec(text)?.[1];
  const address = bare === undefined ? text : `https://${bare}`;
  return WEB_SCHEME.test(address) && URL.canParse(address) ? encodeIllegal(address) : undefined;
}

/** Word calls a package corrupt when a relationship's target is not a URI. */
function encodeIllegal(address: string): string {
  return address
    .replace(/\p{Cs}/gu, '')
    .replace(/%(?![\da-f]{2})|[\p{Cc}\s"<>\\^`{|}]/giu, (character) => encodeURIComponent(character));
}
