import type { Formatters } from '../../formatters/formatter.js';
import { Aliases } from '../parser/aliases.js';
import type { Delimiters } from '../parser/find-tags.js';
import { type Limits, limitError } from '../problems/limits.js';
import type { Problem } from '../problems/problem.js';
import { placeBlocks } from './blocks.js';
import { hasCarboneTag, readCarboneTags } from './carbone-tags.js';
import { CompileError } from './compile-error.js';
import type { Part } from './dialect.js';
import { placeDrops } from './drops.js';
import { placeLoops } from './loops.js';
import { pairBlocks } from './pairs.js';
import { type Tag, tagsIn } from './plan.js';
import { detectSectionSyntax, readSectionTags } from './section-tags.js';
import { placeSections } from './sections.js';
import { withoutCopies } from './shape.js';
import { problemAt, type Site } from './site.js';
import { type Story, storiesOf } from './stories.js';

export interface CompileSettings {
  formatters: Formatters;
  limits: Limits;
  delimiters?: Delimiters;
  /** Alias declarations from outside the template. */
  variableStr?: string;
  syntax?: 'carbone' | 'sections' | 'mustache';
  /** Font files or folders, for a format that draws text itself. */
  fonts?: readonly string[];
  /** The folder in which such a format may name pictures by path. */
  assets?: string;
  /** What formats keep for all the templates of one engine, each under a key of its own. */
  services?: Map<unknown, unknown>;
}

/** Turns the trees of one template into its plan, and collects its problems. */
export class Compilation {
  readonly warnings: Problem[] = [];
  private readonly errors: Problem[] = [];
  /** Every tag that was found, declarations and end markers too. */
  readonly sites: Site[] = [];
  /** The tags that read data, in document order. */
  readonly tags: Tag[] = [];
  /** The tags with `set`, in document order. */
  readonly assignments: Tag[] = [];
  /** What `{o.name=value}` tags set. */
  readonly options: Record<string, string | boolean> = {};
  /** What `inspect` gives, for a format whose data is not read by tags alone. */
  ownShape: { schema: Record<string, unknown>; sample: unknown } | undefined;
  /** The one that was asked for, or that `findTags` detected. */
  syntax: NonNullable<CompileSettings['syntax']> = 'carbone';
  /** A JSON Schema that the template itself demands of its data. */
  schema: object | undefined;

  constructor(
    readonly settings: CompileSettings,
    readonly aliases: Aliases = new Aliases(),
  ) {}

  /** Puts a `Tag` in the place of each tag's text. Call it once, with all the parts, since aliases are global. */
  findTags(parts: readonly Part[]): void {
    const stories = parts.flatMap(storiesOf);
    const other = this.sectionSyntaxOf(stories);
    this.syntax = other?.syntax ?? 'carbone';
    if (other) readSectionTags(stories, other.syntax, other.isCertain, this);
    else readCarboneTags(stories, this);
    for (const part of parts) for (const tag of tagsIn(part)) this.tags.push(tag);
  }

  private sectionSyntaxOf(stories: readonly Story[]): ReturnType<typeof detectSectionSyntax> {
    const { syntax, delimiters, variableStr } = this.settings;
    if (syntax) return syntax === 'carbone' ? undefined : { syntax, isCertain: true };
    return delimiters || variableStr || hasCarboneTag(stories, this.settings)
      ? undefined
      : detectSectionSyntax(stories);
  }

  /** Removes second examples, and wraps what repeats or may be hidden in `Repeat`, `When` and `Cut`. */
  structure(part: Part): void {
    if (this.syntax !== 'carbone') {
      placeSections(part, this, this.syntax === 'mustache');
      return;
    }
    const tags = tagsIn(part);
    const sets = tags.filter((tag) => tag.call('set') && !tag.levels.some((level) => level.selector.iterator?.next));
    this.assignments.push(...withoutCopies(sets));
    const blocks = pairBlocks(tags, this);
    placeBlocks(placeLoops(part, blocks, this));
    placeDrops(part, this);
  }

  register(site: Site): void {
    const { limits } = this.settings;
    if (this.sites.push(site) > limits.tags) throw limitError('tags', limits, 'The number of tags in the template');
  }

  checkDepth(depth: number): void {
    const { limits } = this.settings;
    if (depth > limits.nesting) throw limitError('nesting', limits, 'The depth of blocks, sections or loops');
  }

  warn(site: Site, code: string, message: string): void {
    this.warnings.push(problemAt(site, code, message));
  }

  /** Compiling goes on, so that all mistakes are reported together. */
  error(site: Site, code: string, message: string): void {
    this.errors.push(problemAt(site, code, message));
  }

  throwErrors(): void {
    if (this.errors.length > 0) throw new CompileError(withoutRepeats(this.errors), withoutRepeats(this.warnings));
  }
}

/** A text box is stored twice, and so are its mistakes. */
export function withoutRepeats(problems: readonly Problem[]): Problem[] {
  return [...new Map(problems.map((problem) => [problem.message + problem.excerpt, problem])).values()];
}
