const SEPARATORS = [',', ';', '\t', '|'];
const SAMPLE_LINES = 50;

/** The separator that gives the most lines the first line's number of fields. A `sep=` line, as Excel reads it, decides. */
export function readDelimited(text: string, standard: string): { separator: string; text: string } {
  const declared = /^"?sep=(.)"?\r?\n/i.exec(text);
  if (declared?.[1]) return { separator: declared[1], text: text.slice(declared[0].length) };
  const lines = text
    .slice(0, 65_536)
    .replace(/"[^"]*"/g, '')
    .split(/\r\n?|\n/)
    .filter(Boolean)
    .slice(0, SAMPLE_LINES);
  const score = (separator: string): number => {
    const [first = 1, ...others] = lines.map((line) => line.split(separator).length);
    return first === 1 ? 0 : 1 + others.filter((fields) => fields === first).length + first / 10_000;
  };
  const separator = SEPARATORS.reduce((best, each) => (score(each) > score(best) ? each : best), standard);
  return { separator, text };
}
