import { optionError } from '../format-options.js';

/** The places, from 0, of the pages that a range such as `1-3,7,9-` names, in a document of `count` pages. */
export function pagesInRange(range: string, count: number): number[] {
  const pages = new Set<number>();
  for (const item of range.split(/[,;]/).filter((each) => each.trim())) {
    const [, first, dash, last] = /^\s*(\d*)\s*(-?)\s*(\d*)\s*$/.exec(item) ?? [];
    if (first === undefined) throw optionError('PageRange', 'must list pages, such as "1-3,7"');
    const end = Math.min(count, Number(dash ? last || count : first));
    for (let page = Math.max(1, Number(first)); page <= end; page++) pages.add(page - 1);
  }
  if (pages.size === 0) throw optionError('PageRange', `names no page of this document, which has ${count}`);
  return [...pages];
}
