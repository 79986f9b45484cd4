// Which section a name belongs to is only known with data. For `inspect`, it is taken to be the innermost list.
import { readsOf } from '../../expression/reads.js';
import type { Operand, Path, Step } from '../../parser/ast.js';
import { Tag } from '../plan.js';

const ITEM: Step = { kind: 'selector', filters: [] };
const key = (name: string): Step => (name === '[]' ? ITEM : { kind: 'key', key: name });
/** The list that each filter offers inside its section. */
const OFFERED = ['group', 'filtered', 'sorted', 'break'];
const PICTURE = 'data:image/gif;base64,R0lGODlhAQABAIAAAMzMzAAAACH5BAAAAAAALAAAAAABAAEAAAICRAEAOw==';

interface List {
  steps: Step[];
  itemName: string | undefined;
}

/** Tags in Carbone's language that read the same data as these do. */
export function asPathTags(tags: readonly Tag[]): Tag[] {
  const lists: (List | undefined)[] = [];
  return tags.flatMap((tag) => {
    const { section, site, subject } = tag;
    if (section?.kind === 'close') lists.pop();
    const paths = pathsOf(
      subject,
      lists.filter((each) => each !== undefined),
    );
    if (section?.kind === 'open') {
      const [only] = paths;
      const isList = !!section.repeats && subject.kind === 'lookup' && !!subject.keys && !!only && !tag.call('loop');
      lists.push(isList ? { steps: [...only.path.steps, ITEM], itemName: section.itemName } : undefined);
    }
    return paths.map(({ path, isNumber }) => {
      const calls = section ? [{ name: 'ifNEM', args: [] }] : isNumber ? [{ name: 'abs', args: [] }] : tag.calls;
      const example = section ? (tag.call('loop') ? 2 : true) : tag.call('picture') ? PICTURE : tag.example;
      return Object.assign(new Tag(site, { kind: 'path', path }, calls), { example });
    });
  });
}

function pathsOf(operand: Operand, lists: readonly List[]): { path: Path; isNumber: boolean }[] {
  if (operand.kind === 'joined') return operand.pieces.flatMap((piece) => pathsOf(piece, lists));
  if (operand.kind !== 'lookup') return [];
  const base = lists.at(-1 - operand.up)?.steps ?? [];
  const reads = operand.expression ? readsOf(operand.expression) : [{ path: operand.keys ?? [], kind: undefined }];
  return reads.flatMap(({ path, kind }) => {
    const [first = ''] = path;
    if (/^[@$]/.test(first) || first === 'c') return [];
    const offered = OFFERED.includes(first) && base.length > 0 ? base.slice(0, -1) : undefined;
    const known = lists.findLast((list) => list.itemName === first)?.steps ?? offered;
    const steps = known ? [...known, ...path.slice(1).map(key)] : [...base, ...path.map(key)];
    return { path: { root: 'd', steps } satisfies Path, isNumber: kind === 'number' };
  });
}
