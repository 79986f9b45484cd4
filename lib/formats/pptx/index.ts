import type { Archive } from '../../archive/archive.js';
import { Part } from '../../compiler/dialect.js';
import { tagsIn } from '../../compiler/plan.js';
import type { Element } from '../../markup/tree.js';
import { nestCharts } from '../charts/index.js';
import { claimColorBindings, type Paint } from '../features/colors.js';
import type { CompileFormat } from '../format.js';
import { bindDrawingColors, paintDrawing } from '../ooxml/colors.js';
import { openLinks } from '../ooxml/links.js';
import { OOXML_PREFIXES } from '../ooxml/namespaces.js';
import { OoxmlPackage } from '../ooxml/package.js';
import { PackageOutput } from '../ooxml/package-output.js';
import { watchReferences } from '../ooxml/references.js';
import { liftMarkers } from '../slides/markers.js';
import { followAnimations } from './animations.js';
import { claimPaints } from './colors.js';
import { readDeck } from './deck.js';
import { pptxDialect } from './dialect.js';
import { isStrict } from './elements.js';
import { Inheritance } from './inheritance.js';
import { claimInsertions } from './insertions.js';
import { PPTX_SLIDES, settleControls } from './markers.js';
import { placePictures } from './pictures.js';
import { forgetTemplate, readDeckProperties } from './properties.js';
import { breakLines, tidyRuns } from './runs.js';
import { clearCopiedNames, ShapeRegister } from './shapes.js';
import { followSlides } from './slide-list.js';
import { moveCopies, spreadOf } from './spread.js';
import { watchTables } from './tables.js';

export const compile: CompileFormat = async ({ archive }, compilation, binder) => {
  const template = new OoxmlPackage(archive as Archive);
  const deck = readDeck(template);
  const drawn = [deck.presentation, ...deck.masters];
  const roots = [...drawn, ...readDeckProperties(template)];
  const opened = drawn.flatMap(partsIn).map((part) => ({ part, closeLinks: openLinks(template, part) }));
  const charts = await Promise.all(drawn.map((root) => nestCharts(template, root)));

  for (const { part } of opened) clearCopiedNames(part);
  compilation.findTags(roots);
  const cover = deck.slides[0]?.part;
  const forget = forgetTemplate(template, cover !== undefined && tagsIn(cover).length > 0);
  const bindings = claimColorBindings(drawn, compilation);
  const inheritance = new Inheritance(template, deck);
  liftMarkers(deck.presentation, deck.slides, PPTX_SLIDES);
  const watched = opened.map(({ part, closeLinks }) => ({
    part,
    inheritance,
    shapes: new ShapeRegister(part),
    spread: spreadOf(part, inheritance),
    closeLinks,
    settleTables: watchTables(part),
    settleReferences: watchReferences(template, part),
  }));
  for (const root of roots) compilation.structure(root);
  const live = watched.filter(({ part }) => drawn.some((root) => part.isWithin(root)));

  for (const { part, closeLinks } of live) {
    settleControls(part, compilation);
    tidyRuns(part);
    closeLinks(compilation);
  }
  for (const root of drawn) bindDrawingColors(root, bindings);
  const paints = drawn.flatMap((root) => claimPaints(root, compilation));
  const painted = new Map<Element, Paint[]>();
  for (const paint of paints) painted.set(paint.element, [...(painted.get(paint.element) ?? []), paint]);
  const insertions = [];
  for (const surface of live) insertions.push(await claimInsertions(surface, compilation, painted));
  for (const paint of paints) paintDrawing(paint);
  for (const insert of insertions) insert();
  for (const surface of live) {
    moveCopies(surface);
    placePictures(surface, compilation);
    breakLines(surface.part);
    surface.settleTables();
    surface.shapes.renewIds();
    declarePrefixes(surface.part);
    followAnimations(surface.shapes);
  }
  followSlides(
    template,
    deck,
    live.map(({ part }) => part),
  );
  for (const settleCharts of charts) settleCharts(compilation);
  for (const { settleReferences } of live) settleReferences();

  const writes = roots.map((part) => ({ name: part.name, step: binder.nodes(part.children) }));
  return async (run) => {
    const output = new PackageOutput(template, run);
    forget(output);
    for (const { name, step } of writes) step(run, output.open(name));
    return { content: await output.finish() };
  };
};

/** A render may add links, pictures and colours to a part that had none, and so never named their namespaces. */
function declarePrefixes(part: Part): void {
  const [root] = part.elements();
  if (!root?.name.startsWith('p:') || tagsIn(part).length === 0) return;
  for (const [uri, prefix] of OOXML_PREFIXES) {
    const isWanted = (prefix === 'a' || prefix === 'r') && uri.includes('purl.oclc.org') === isStrict(part);
    if (isWanted && !root.attribute(`xmlns:${prefix}`)) root.set(`xmlns:${prefix}`, uri);
  }
}

/** The part, and the slides, notes, comments and diagrams in it. */
function partsIn(root: Part): Part[] {
  const parts = [root];
  root.walk((node) => (node instanceof Part && node.dialect === pptxDialect ? parts.push(node) : true));
  return parts;
}
