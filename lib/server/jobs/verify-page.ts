// The page that a QR code opens. It has no script, and loads nothing.
import { escapeText } from '../../markup/escape.js';
import { type IssuedRecord, type RecordStatus, statusOf } from '../../store/jobs/records.js';

export const PAGE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'";

const STYLE = `
  body { margin: 0; padding: 6vh 16px; font: 16px/1.5 system-ui, sans-serif; color: #1a2033; background: #f3f4f8 }
  main { max-width: 34rem; margin: auto; overflow: hidden; border-radius: 14px; background: #fff; box-shadow: 0 2px 14px #1a203318 }
  header { padding: 28px 24px; text-align: center; color: #fff; background: #b3261e }
  header.valid { background: #11693f }
  header.expired { background: #85500a }
  header span { display: block; width: 52px; margin: 0 auto 10px; border: 2px solid; border-radius: 50%; font-size: 28px; line-height: 52px }
  h1 { margin: 0; font-size: 1.5rem }
  h2 { margin: 0 0 4px; font-size: 1rem }
  p { margin: 4px 0 0 }
  dl, form { margin: 0; padding: 20px 24px }
  dt, form p { color: #5c657d; font-size: .875rem }
  dd { margin: 0 0 12px; font-size: 1.0625rem; overflow-wrap: anywhere; white-space: pre-line }
  dd:last-child { margin: 0; font-family: ui-monospace, monospace; font-size: .9375rem }
  form { border-top: 1px solid #e1e4ec }
  input { display: block; max-width: 100%; margin: 12px 0 }
  button { padding: 8px 18px; border: 0; border-radius: 8px; font: inherit; color: #fff; background: #3556d8; cursor: pointer }
  .file { margin: 0; padding: 14px 24px; font-weight: 600; color: #11693f; background: #e6f4ec }
  .file.differs { color: #b3261e; background: #fdecea }`;

const VERDICTS: Record<RecordStatus | 'unknown' | 'differs', [mark: string, title: string, text: string]> = {
  valid: ['✓', 'Valid', 'This document was issued here. Compare the details below with your copy.'],
  expired: ['!', 'Expired', 'This document was issued here, but its time has run out.'],
  revoked: ['✕', 'Revoked', 'Its issuer has withdrawn this document.'],
  unknown: ['?', 'Not found', 'No document with this id was issued here. If you typed the id, check it.'],
  differs: ['✕', 'The file differs', 'A document with this id is valid, but your file is not that document.'],
};

const FORM = `<form method="post" enctype="multipart/form-data">
  <h2>Check a file</h2>
  <p>Find out whether your copy is exactly the file that was issued. It is not kept.</p>
  <input type="file" name="file" aria-label="The file to check" required><button>Check</button>
</form>`;

const dayOf = (time: number | null): string =>
  time === null ? '' : new Date(time).toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

/** `completedOn` and `completed_on` both read "Completed on". */
function labelOf(key: string): string {
  const words = key
    .replace(/(?<=\p{Ll})\p{Lu}(?!\p{Lu})/gu, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/[._]+/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function details(record: IssuedRecord): string {
  const shown = (value: string): string =>
    /^\d{4}-\d\d-\d\d$/.test(value) && Date.parse(value) ? dayOf(Date.parse(value)) : value;
  const items = [
    ...Object.entries(record.fields).map(([key, value]) => [labelOf(key), shown(value)]),
    ['Issued by', record.issuer],
    ['Issued on', dayOf(record.issuedAt)],
    ['Valid until', dayOf(record.expiresAt)],
    ['Revoked on', dayOf(record.revokedAt)],
    ['Document id', record.id],
  ];
  const item = ([label, value]: (string | null)[]): string =>
    value ? `<dt>${escapeText(label ?? '')}</dt><dd>${escapeText(value)}</dd>` : '';
  return `<dl>${items.map(item).join('')}</dl>`;
}

export function verifyPage(record: IssuedRecord | undefined, fileMatches: boolean | undefined): string {
  const status = record ? statusOf(record) : 'unknown';
  // A forged file must not stand under a green heading.
  const verdict = status === 'valid' && fileMatches === false ? 'differs' : status;
  const [mark, title, text] = VERDICTS[verdict];
  const file = fileMatches
    ? '<p class="file">Your file is exactly the one that was issued.</p>'
    : '<p class="file differs">Your file was changed or saved again, or is another document.</p>';
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · Document verification</title>
<style>${STYLE}</style>
<main>
<header class="${verdict}"><span aria-hidden="true">${mark}</span><h1>${title}</h1><p>${text}</p></header>
${fileMatches === undefined ? '' : file}${record ? details(record) + FORM : ''}
</main>
</html>
`;
}
