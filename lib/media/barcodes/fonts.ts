// Text that the free barcode fonts from grandzebu.net show as bars.
import { barcodeError, symbologyKey } from './options.js';

/** For each first digit of an EAN-13, which of the next six are drawn from the second set. */
const PARITIES = ['000000', '001011', '001101', '001110', '010011', '011001', '011100', '010101', '010110', '011010'];
const CODE_128 = { toC: 99, toB: 100, fnc1: 102, startB: 104, startC: 105, stop: 106 };

const ENCODERS = new Map<string, (text: string) => string>([
  ['ean13', ean13],
  ['ean8', ean8],
  ['code39', code39],
  ['code128', (text) => code128(text, false)],
  ['gs1128', (text) => code128(text, true)],
]);

export function hasBarcodeFont(symbology: string): boolean {
  return ENCODERS.has(symbologyKey(symbology));
}

export function barcodeFontText(symbology: string, text: string): string {
  const encode = ENCODERS.get(symbologyKey(symbology));
  if (encode !== undefined) return encode(text);
  throw barcodeError(
    `In text, a barcode can be ean13, ean8, code39, code128 or ean128. For ${symbology}, put the tag in a picture's alternative text.`,
  );
}

function shift(digits: string, zero: (index: number) => string): string {
  return [...digits].map((digit, index) => String.fromCharCode(zero(index).charCodeAt(0) + Number(digit))).join('');
}

function withCheckDigit(text: string, length: number): string {
  if (!/^\d+$/.test(text) || (text.length !== length && text.length !== length - 1)) {
    throw barcodeError(`An EAN-${length} takes ${length - 1} or ${length} digits, not "${text}".`);
  }
  const digits = text.slice(0, length - 1);
  const sum = [...digits].reverse().reduce((total, digit, index) => total + Number(digit) * (index % 2 ? 1 : 3), 0);
  const whole = digits + ((10 - (sum % 10)) % 10);
  if (whole.startsWith(text)) return whole;
  throw barcodeError(`The last digit of the EAN-${length} "${text}" must be ${whole.at(-1)}.`);
}

function ean13(text: string): string {
  const digits = withCheckDigit(text, 13);
  const left = shift(digits.slice(1, 7), (index) => (PARITIES[Number(digits[0])]?.[index] === '1' ? 'K' : 'A'));
  return `${digits[0]}${left}*${shift(digits.slice(7), () => 'a')}+`;
}

function ean8(text: string): string {
  const digits = withCheckDigit(text, 8);
  return `:${shift(digits.slice(0, 4), () => 'A')}*${shift(digits.slice(4), () => 'a')}+`;
}

function code39(text: string): string {
  if (/^[\dA-Z .$/+%-]+$/i.test(text)) return `*${text.toUpperCase()}*`;
  throw barcodeError(`Code 39 takes letters, digits, spaces and - . $ / + %, not "${text}".`);
}

function code128(text: string, isGs1: boolean): string {
  if (!/^[ -~]+$/.test(text)) throw barcodeError(`Code 128 as a font takes printable ASCII, not "${text}".`);
  const digitsAt = (at: number, count: number): boolean =>
    at + count <= text.length && /^\d+$/.test(text.slice(at, at + count));
  // Set C holds two digits in a symbol, which pays from four digits at either end and six in the middle.
  let paired = digitsAt(0, 4);
  const symbols = [paired ? CODE_128.startC : CODE_128.startB, ...(isGs1 ? [CODE_128.fnc1] : [])];
  for (let at = 0; at < text.length; at += paired ? 2 : 1) {
    if (paired ? !digitsAt(at, 2) : digitsAt(at, at + 4 === text.length ? 4 : 6)) {
      paired = !paired;
      symbols.push(paired ? CODE_128.toC : CODE_128.toB);
    }
    symbols.push(paired ? Number(text.slice(at, at + 2)) : text.charCodeAt(at) - 32);
  }
  const check = symbols.reduce((sum, symbol, index) => sum + symbol * Math.max(1, index), 0) % 103;
  return [...symbols, check, CODE_128.stop]
    .map((symbol) => String.fromCharCode(symbol + (symbol < 95 ? 32 : 105)))
    .join('');
}
