// Line breaks for a piece of a document's XML that is rendered on its own, with no package to tell its format.

const LINE_BREAKS: ReadonlyMap<string, string> = new Map([
  ['docx', '</w:t><w:br/><w:t>'],
  ['odt', '<text:line-break/>'],
]);

export function lineBreakMarkup(extension: string | undefined): string | undefined {
  return LINE_BREAKS.get(extension ?? '');
}
