import { suggestion } from '../../problems/nearest.js';
import { barcodeError, isYes } from './options.js';

/** Gives the text of the first of these fields that has any. */
type Read = (...names: string[]) => string;

const escapeCard = (text: string): string => text.replace(/[\\;,:"]/g, '\\$&');
const escapeLine = (text: string): string => text.replace(/[\\;,]/g, '\\$&').replace(/\r\n?|\n/g, '\\n');
const oneLine = (text: string): string => text.replace(/[\r\n]+/g, ' ');
const dial = (read: Read): string =>
  required(read, 'number', 'phone', 'telephone', 'tel', 'to').replace(/[^\d+*#,;]/g, '');

function required(read: Read, ...names: string[]): string {
  const value = read(...names);
  if (value === '') throw barcodeError(`The QR code's object needs a "${names[0]}".`);
  return value;
}

/** `NAME:value` for each field that has a value. */
function fields(entries: [string, string][], protect: (text: string) => string): string[] {
  return entries.filter(([, value]) => value !== '').map(([name, value]) => `${name}:${protect(value)}`);
}

function wifi(read: Read): string {
  const password = read('password');
  const security = read('encryption', 'security').toUpperCase() || (password ? 'WPA' : 'NONE');
  // Phones take `WPA` for each of its versions.
  const type = /^(NONE|NOPASS|OPEN)$/.test(security) ? 'nopass' : security.replace(/^WPA[23]$/, 'WPA');
  const hidden = isYes(read('hidden')) ? 'true' : '';
  const entries: [string, string][] = [
    ['T', type],
    ['S', required(read, 'ssid')],
    ['P', password],
    ['H', hidden],
  ];
  return `WIFI:${fields(entries, escapeCard).join(';')};;`;
}

function names(read: Read): [last: string, first: string] {
  const last = read('lastName');
  return [last, last ? read('firstName', 'name') : required(read, 'name', 'firstName')];
}

function vcard(read: Read): string {
  const [last, first] = names(read);
  const address = [
    read('street', 'address'),
    read('city'),
    read('region', 'state'),
    read('zip', 'postalCode'),
    read('country'),
  ];
  const texts: [string, string][] = [
    ['FN', `${first} ${last}`.trim()],
    ['NICKNAME', read('nickname')],
    ['ORG', read('organization', 'company', 'org')],
    ['TITLE', read('title')],
    ['TEL', read('phone', 'telephone', 'tel')],
    ['TEL;TYPE=CELL', read('mobile')],
    ['EMAIL', read('email')],
    ['BDAY', read('birthday').replaceAll('/', '-').slice(0, 10)],
    ['NOTE', read('note', 'notes')],
  ];
  return [
    'BEGIN:VCARD',
    'VERSION:3.0',
    `N:${escapeLine(last)};${escapeLine(first)};;;`,
    ...fields(texts, escapeLine),
    ...fields([['URL', read('website', 'url')]], oneLine),
    ...(address.some(Boolean) ? [`ADR:;;${address.map(escapeLine).join(';')}`] : []),
    'END:VCARD',
  ].join('\r\n');
}

function mecard(read: Read): string {
  const entries: [string, string][] = [
    ['NICKNAME', read('nickname')],
    ['TEL', read('phone', 'telephone', 'tel', 'contactPrimary')],
    ['TEL', read('mobile', 'contactSecondary')],
    ['TEL', read('contactTertiary')],
    ['EMAIL', read('email')],
    ['ADR', read('address')],
    ['URL', read('website', 'url')],
    ['BDAY', read('birthday').replace(/\D/g, '').slice(0, 8)],
    ['NOTE', read('note', 'notes')],
  ];
  const name = names(read).filter(Boolean).map(escapeCard).join(',');
  return `MECARD:${[`N:${name}`, ...fields(entries, escapeCard)].join(';')};;`;
}

/** A day, a wall-clock time or a moment, as iCalendar writes it after a property's name. */
function calendarDate(text: string): string {
  const match = /^(\d{4})[-/]?(\d\d)[-/]?(\d\d)(?:[T ](\d\d):?(\d\d)(?::?(\d\d))?(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?)?$/.exec(
    text,
  );
  const [, year, month, day, hour, minute = '00', second = '00', zone] = match ?? [];
  const moment = new Date(`${year}-${month}-${day}T${hour ?? '00'}:${minute}:${second}${zone ?? 'Z'}`);
  if (Number.isNaN(moment.getTime())) throw barcodeError(`The event's date "${text}" is not an ISO 8601 date.`);
  if (hour === undefined) return `;VALUE=DATE:${year}${month}${day}`;
  return `:${moment.toISOString().slice(0, 19).replace(/[-:]/g, '')}${zone ? 'Z' : ''}`;
}

function event(read: Read): string {
  const end = read('end', 'endDate');
  return [
    'BEGIN:VEVENT',
    `SUMMARY:${escapeLine(required(read, 'summary', 'title', 'name'))}`,
    `DTSTART${calendarDate(required(read, 'start', 'startDate'))}`,
    ...(end ? [`DTEND${calendarDate(end)}`] : []),
    ...fields(
      [
        ['LOCATION', read('location')],
        ['DESCRIPTION', read('description')],
      ],
      escapeLine,
    ),
    'END:VEVENT',
  ].join('\r\n');
}

function place(read: Read): string {
  const parts = [required(read, 'latitude', 'lat'), required(read, 'longitude', 'lng', 'lon'), read('altitude')];
  const numbers = parts.filter(Boolean);
  if (numbers.some((part) => !Number.isFinite(Number(part)))) throw barcodeError('A place takes numbers in degrees.');
  return `geo:${numbers.join(',')}`;
}

function mail(read: Read): string {
  const headers = { subject: read('subject'), body: read('body', 'message'), cc: read('cc'), bcc: read('bcc') };
  const query = Object.entries(headers).flatMap(([name, value]) =>
    value ? `${name}=${encodeURIComponent(value)}` : [],
  );
  const to = required(read, 'to', 'email', 'address').replace(/[\s?&#%]/g, encodeURIComponent);
  return `mailto:${to}${query.length > 0 ? '?' : ''}${query.join('&')}`;
}

const WRITERS = new Map<string, (read: Read) => string>([
  ['wifi', wifi],
  ['vcard', vcard],
  ['mecard', mecard],
  ['event', event],
  ['geo', place],
  ['email', mail],
  ['sms', (read) => `SMSTO:${dial(read)}:${read('message', 'body', 'text')}`],
  ['tel', (read) => `tel:${dial(read)}`],
  ['url', (read) => required(read, 'url')],
]);
const SYNONYMS = new Map([
  ['contact', 'vcard'],
  ['place', 'geo'],
  ['location', 'geo'],
  ['geolocation', 'geo'],
  ['mail', 'email'],
  ['phone', 'tel'],
  ['telephone', 'tel'],
]);
/** For an object that names no type: the first of these fields that it has tells. */
const TELLING_FIELDS = [
  ['ssid', 'wifi'],
  ['latitude', 'geo'],
  ['lat', 'geo'],
  ['start', 'event'],
  ['firstName', 'vcard'],
  ['lastName', 'vcard'],
] as const;

const fieldKey = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** The text that phones understand for an object such as `{ type: 'wifi', ssid, password }`. */
export function qrPayload(object: object): string {
  const values = new Map(Object.entries(object).map(([name, value]) => [fieldKey(name), textOf(value)]));
  const read: Read = (...wanted) => wanted.map((name) => values.get(fieldKey(name))).find(Boolean) ?? '';
  const named = fieldKey(read('type')).replace(/^qr/, '');
  const type = named || (TELLING_FIELDS.find(([field]) => read(field))?.[1] ?? '');
  const write = WRITERS.get(SYNONYMS.get(type) ?? type);
  if (write !== undefined) return write(read);
  const known = [...WRITERS.keys()];
  throw barcodeError(`A QR code's object needs a "type", one of ${known.join(', ')}.${suggestion(type, known)}`);
}

function textOf(value: unknown): string {
  if (value instanceof Date) return value.toJSON() ?? '';
  return value === undefined || typeof value === 'object' ? '' : String(value).replace(/\p{Cs}/gu, '');
}
