import { type Lookup, type Operand, TagSyntaxError } from '../parser/ast.js';
import { reachOf } from '../parser/mustache.js';
import { findSectionTags, parseSectionTag, type SectionSyntax, type SectionTag } from '../parser/section-tags.js';
import { suggestion } from '../problems/nearest.js';
import type { Collector } from './collector.js';
import { Tag } from './plan.js';
import type { Site } from './site.js';
import type { Replacement, Story } from './stories.js';

/** What may follow a `|` in a section's opening tag. */
const LIST_FILTERS = ['group', 'loop', 'filter', 'sort', 'distinct', 'break'];

/** Which of the two syntaxes a template has, and whether anything but plain names in braces says so. */
export function detectSectionSyntax(
  stories: readonly Story[],
): { syntax: SectionSyntax; isCertain: boolean } | undefined {
  const prose = stories.filter((story) => !story.isCode);
  const tagsOf = (syntax: SectionSyntax): (SectionTag | undefined)[] =>
    prose.flatMap((story) =>
      findSectionTags(story.text, syntax).flatMap(({ start, end }) => {
        const tag = attempt(() => parseSectionTag(story.siteAt(start, end).tag, syntax, () => true));
        return tag instanceof TagSyntaxError ? [] : [tag];
      }),
    );
  if (tagsOf('mustache').length > 0) return { syntax: 'mustache', isCertain: true };
  const tags = tagsOf('sections');
  return tags.length > 0 ? { syntax: 'sections', isCertain: tags.some((tag) => tag?.mark || tag?.shows) } : undefined;
}

/** Where the syntax is only a guess, braces around a name that the data lacks stay as text. */
export function readSectionTags(
  stories: readonly Story[],
  syntax: SectionSyntax,
  isCertain: boolean,
  collector: Collector,
): void {
  const isFormatter = (name: string): boolean => Object.hasOwn(collector.settings.formatters, name);
  const guessed: Lookup[] = [];
  const unreadable: [Site, string][] = [];
  let unopened = 0;
  for (const story of stories) {
    if (story.isCode && syntax === 'sections') continue;
    const replacements: Replacement[] = [];
    for (const { start, end } of findSectionTags(story.text, syntax)) {
      const site = story.siteAt(start, end);
      const parsed = attempt(() => parseSectionTag(site.tag, syntax, isFormatter));
      if (parsed instanceof TagSyntaxError) {
        if (isCertain && !story.isCode) unreadable.push([site, parsed.message.replace(/[^.?]$/, '$&.')]);
        continue;
      }
      if (parsed?.mark?.kind === 'open') unopened--;
      if (parsed?.mark?.kind === 'close') unopened++;
      if (parsed && !isCertain && !isPlausible(parsed, isFormatter)) continue;
      if (parsed && story.isCode && !parsed.mark && !(parsed.subject as Lookup).keys) continue;
      if (parsed && !isCertain) guessed.push(Object.assign(parsed.subject as Lookup, { orText: site.tag }));
      collector.register(site);
      const [from, to] = syntax === 'mustache' ? reachOf(story.text, start, end) : [start, end];
      const nodes = parsed ? [tagOf(parsed, site, story, collector)] : [];
      replacements.push({ start: Math.max(from, replacements.at(-1)?.end ?? 0), end: to, nodes });
    }
    story.replace(replacements);
  }
  const names = guessed.map((lookup) => lookup.keys?.[0] ?? lookup.source);
  for (const lookup of guessed) lookup.siblings = names;
  for (const [site, reason] of unreadable) reportUnreadable(site, reason, unopened > 0, collector);
}

/** Where an end has no start, the start that cannot be read is the mistake. JSON and CSS in prose are none. */
function reportUnreadable(site: Site, reason: string, lacksStart: boolean, collector: Collector): void {
  if (lacksStart && /^\{+~?\s*[#^]/.test(site.tag))
    collector.error(site, 'unreadable-tag', `this opens no section, since it cannot be read. ${reason}`);
  else if (!/^\{\s*(?:["']?[\w-]+["']?\s*:|\}$)/.test(site.tag))
    collector.warn(site, 'unreadable-tag', `this stays as text. ${reason}`);
}

function isPlausible({ subject, calls }: SectionTag, isFormatter: (name: string) => boolean): boolean {
  const isConstant = (operand: Operand): boolean =>
    operand.kind === 'lookup' && (operand.keys?.length === 0 || operand.expression?.type === 'Literal');
  return !isConstant(subject) && calls.every(({ name }) => isFormatter(name));
}

function tagOf({ subject, calls, mark, shows }: SectionTag, site: Site, story: Story, collector: Collector): Tag {
  const known = mark?.kind === 'open' && mark.repeats ? LIST_FILTERS : Object.keys(collector.settings.formatters);
  for (const { name } of calls) {
    if (!known.includes(name))
      collector.error(site, 'unknown-formatter', `there is no formatter "${name}" here.${suggestion(name, known)}`);
  }
  const tag = new Tag(
    site,
    subject,
    calls.filter(({ name }) => known.includes(name)),
  );
  tag.section = mark;
  tag.silent = tag.section !== undefined;
  if (shows === 'picture' || shows === 'barcode')
    tag.calls.push({ name: shows, args: [{ kind: 'options', of: subject }] });
  else if (shows === 'raw' && story.part.dialect.isHandWritten) tag.isRaw = true;
  // Markup from data could break an office file, so it goes the way of rich text.
  else if (shows === 'raw' && known.includes('html')) tag.calls.push({ name: 'html', args: [] });
  return tag;
}

function attempt<T>(parse: () => T): T | TagSyntaxError {
  try {
    return parse();
  } catch (error) {
    if (error instanceof TagSyntaxError) return error;
    throw error;
  }
}
