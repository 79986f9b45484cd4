// Outlines and print titles are elements around rows or columns.
import type { Element } from '../../../markup/tree.js';
import { attributesBut } from '../../sheets/grid.js';

export class OpenGroups {
  private open: readonly Element[] = [];

  /** The tags that close the groups that the next line is not in, and open those that it is. */
  enter(groups: readonly Element[]): string {
    const { open } = this;
    if (groups === open) return '';
    this.open = groups;
    let shared = 0;
    while (shared < open.length && open[shared] === groups[shared]) shared++;
    const closing = open
      .slice(shared)
      .reverse()
      .map(({ name }) => `</${name}>`);
    return [...closing, ...groups.slice(shared).map((group) => `<${group.name}${attributesBut(group)}>`)].join('');
  }
}
