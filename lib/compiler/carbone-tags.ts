import type { Node } from '../markup/tree.js';
import { AliasCycleError, Aliases, undeclaredAlias } from '../parser/aliases.js';
import { type ParsedTag, TagSyntaxError } from '../parser/ast.js';
import { bodyOf, type Delimiters, nextTag } from '../parser/find-tags.js';
import { parseTag } from '../parser/parse-tag.js';
import { unquoted } from '../parser/quotes.js';
import { suggestion } from '../problems/nearest.js';
import type { Collector } from './collector.js';
import { Tag } from './plan.js';
import type { Reporter } from './reporter.js';
import type { Site } from './site.js';
import type { Replacement, Story } from './stories.js';

/** The compiler acts on these itself, so they are in no table of formatters. */
export const DIRECTIVES = ['showBegin', 'showEnd', 'hideBegin', 'hideEnd', 'drop', 'keep', 'set'];

const TEXT_OPTIONS = ['lang', 'timezone', 'converter', 'preReleaseFeatureIn'];
const SWITCHES = ['hardRefresh', 'useHighPrecisionArithmetic', 'exportFormattedValuesAsText'];

interface Candidate {
  start: number;
  end: number;
  site: Site;
  isClosed: boolean;
  /** Angles stand in prose and braces in scripts, so there only a flawless tag is one. */
  mustBeFlawless: boolean;
}

/** Whether a template has a tag that only Carbone's language knows. `{$name}` alone does not show that. */
export function hasCarboneTag(stories: readonly Story[], { formatters, delimiters }: Collector['settings']): boolean {
  const ignore = (): void => {};
  const scratch = {
    settings: { formatters },
    aliases: new Aliases(),
    options: {},
    register: ignore,
    checkDepth: ignore,
    warn: ignore,
    error: ignore,
  };
  let found = false;
  const check = (story: Story, candidate: Candidate): boolean => {
    found ||=
      !bodyOf(candidate.site.tag).startsWith('$') && readCandidate(candidate, story.isCode, scratch) !== undefined;
    return found;
  };
  return stories.some((story) => {
    visitCandidates(
      story,
      delimiters,
      (candidate) => check(story, candidate),
      () => found,
    );
    return found;
  });
}

export function readCarboneTags(stories: readonly Story[], collector: Collector): void {
  const { delimiters, variableStr = '' } = collector.settings;
  for (
    let span = nextTag(variableStr, 0, undefined);
    span;
    span = nextTag(variableStr, span.end ?? span.start + 1, undefined)
  ) {
    collector.aliases.declare(bodyOf(variableStr.slice(span.start, span.end)));
  }
  for (const story of stories) {
    if (!story.text.includes('#')) continue;
    visitCandidates(story, delimiters, ({ site, isClosed }) => isClosed && collector.aliases.declare(bodyOf(site.tag)));
  }
  for (const story of stories) {
    const replacements: Replacement[] = [];
    visitCandidates(story, delimiters, (candidate) => {
      const nodes = readCandidate(candidate, story.isCode, collector);
      if (!nodes) return false;
      collector.register(candidate.site);
      replacements.push({ start: candidate.start, end: candidate.end, nodes });
      return true;
    });
    story.replace(replacements);
  }
}

/** `visit` says whether it was a tag. If not, the search goes on inside it. */
function visitCandidates(
  story: Story,
  delimiters: Delimiters,
  visit: (candidate: Candidate) => boolean,
  isDone?: () => boolean,
): void {
  const { text } = story;
  let span = nextTag(text, 0, delimiters);
  while (span && !isDone?.()) {
    const { start } = span;
    const end = span.end ?? start + 1 + (/^\s*[^\s{<\uFDD0]*/.exec(text.slice(start + 1, start + 60))?.[0].length ?? 0);
    const site = story.siteAt(start, end);
    const mustBeFlawless = story.isCode || site.tag[0] === '<';
    const wasTag = visit({ start, end, site, isClosed: span.end !== undefined, mustBeFlawless });
    span = nextTag(text, wasTag ? end : start + 1, delimiters);
  }
}

/** What takes the candidate's place, or undefined if it stays as text. */
function readCandidate(candidate: Candidate, isCode: boolean, collector: Collector): Node[] | undefined {
  const { site, mustBeFlawless } = candidate;
  if (!candidate.isClosed) {
    if (!mustBeFlawless) collector.warn(site, 'unclosed-tag', 'this never closes, so it stays as text. Add the "}".');
    return undefined;
  }
  const written = bodyOf(site.tag);
  if (written.startsWith('#')) return [];
  if (/^o\s*\./.test(written)) return readOption(written, candidate, collector);
  try {
    const body = collector.aliases.expand(written);
    if (body.startsWith('$')) return readUnknownAlias(body, candidate, collector);
    const { formatters } = collector.settings;
    const parsed = parseTag(body, (name) => formatters[name]?.arithmetic === true);
    const unknown = parsed.calls.filter(({ name }) => !Object.hasOwn(formatters, name) && !DIRECTIVES.includes(name));
    const isProse = site.tag[0] === '<' && /^[^(]*@.*\./.test(body);
    if (isProse || (isCode && (parsed.typos.length > 0 || (unknown.length > 0 && /^[dc]\s*:/.test(body)))))
      return undefined;
    const alias = undeclaredAlias(body);
    if (alias) collector.warn(site, 'unknown-alias', `there is no alias "${alias}".${aliasHint(alias, collector)}`);
    for (const { name } of unknown) {
      const hint = suggestion(name, [...Object.keys(formatters), ...DIRECTIVES]);
      collector.error(site, 'unknown-formatter', `there is no formatter "${name}".${hint}`);
    }
    parsed.calls = parsed.calls.filter((call) => !unknown.includes(call));
    return [tagOf(parsed, site, collector)];
  } catch (error) {
    if (error instanceof AliasCycleError) {
      collector.error(site, 'alias-cycle', `an alias cannot use itself: ${error.message}.`);
      return [];
    }
    if (!(error instanceof TagSyntaxError)) throw error;
    if (!mustBeFlawless) collector.warn(site, 'unreadable-tag', `this stays as text, since ${error.message}.`);
    return undefined;
  }
}

function tagOf(parsed: ParsedTag, site: Site, reporter: Reporter): Tag {
  for (const typo of parsed.typos) reporter.warn(site, 'tag-typo', `${typo}. The tag was read as if it were right.`);
  const tag = new Tag(site, parsed.subject, parsed.calls);
  tag.binding = parsed.binding;
  tag.silent = parsed.binding !== undefined || tag.call(...DIRECTIVES) !== undefined;
  return tag;
}

function readUnknownAlias(body: string, { site, mustBeFlawless }: Candidate, collector: Collector): Node[] | undefined {
  if (mustBeFlawless) return undefined;
  const name = /^\$\s*([\p{L}\p{N}_-]*)/u.exec(body)?.[1] ?? '';
  collector.warn(
    site,
    'unknown-alias',
    `there is no alias "${name}", so this prints nothing.${aliasHint(name, collector)}`,
  );
  return [];
}

const aliasHint = (name: string, { aliases }: Collector): string =>
  suggestion(name, aliases.names) || ` Declare it as {#${name} = d.…}.`;

function readOption(body: string, { site, mustBeFlawless }: Candidate, collector: Collector): Node[] | undefined {
  const [, name = '', written = ''] = /^o\s*\.\s*(\w+)\s*=\s*(.*)$/s.exec(body) ?? [];
  const value = unquoted(written) ?? written;
  if (TEXT_OPTIONS.includes(name)) collector.options[name] = value;
  else if (SWITCHES.includes(name)) collector.options[name] = value.toLowerCase() === 'true';
  else if (mustBeFlawless) return undefined;
  else {
    const hint = suggestion(name, [...TEXT_OPTIONS, ...SWITCHES]) || ' Write one as {o.lang=fr}.';
    collector.warn(site, 'unknown-option', `this sets no option that is known.${hint}`);
    return name ? [] : undefined;
  }
  return [];
}
