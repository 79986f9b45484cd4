import { describe, expect, it } from 'vitest';
import { render } from '../../lib/index.js';
import {
  box,
  bullets,
  deck,
  faultsOf,
  jump,
  NAMESPACES,
  outline,
  p,
  picture,
  pptxWith,
  relationsOf,
  row,
  slidesOf,
  table,
  title,
} from '../support/pptx.js';
import { validationErrors } from '../support/validator.js';

const data = {
  yes: true,
  no: false,
  none: [],
  teams: [
    { name: 'Red', people: [{ name: 'a' }, { name: 'b' }] },
    { name: 'Blue', people: [], hidden: true },
    { name: 'Green', people: [{ name: 'c' }] },
  ],
};

async function fill(template) {
  const { content, warnings } = await render(await template, data);
  const slides = await slidesOf(content);
  expect(warnings).toEqual([]);
  expect(faultsOf(slides.files)).toEqual([]);
  return Object.assign(slides, { content });
}

const [team, nextTeam] = [title('{d.teams[i].name}'), box('{d.teams[i+1].name}')];
const person = '{d.teams[i].people[i].name}';

describe('slides repeat and drop', () => {
  it.each([
    ['a loop', [box('In'), team, nextTeam, box('Out')], 'In, Red, Blue, Green, Out'],
    ['a loop of two slides', [team, box('-'), nextTeam], 'Red, -, Blue, -, Green, -'],
    ['nested loops', [team, box(person), box('{d.teams[i].people[i+1]}'), nextTeam], 'Red, a, b, Blue, Green, c'],
    [
      'a table in a loop',
      [team + table(row(person), row('{d.teams[i].people[i+1]}')), nextTeam],
      'Red / [a][b], Blue, Green / [c]',
    ],
    ['an end marker in the notes', [{ shapes: team, notes: '{d.teams[i+1]}' }, box('Out')], 'Red, Blue, Green, Out'],
    ['an empty loop', [box('In'), box('{d.none[i].x}'), box('{d.none[i+1]}')], 'In'],
    [
      'drop(slide) in a loop',
      [team + box('{d.teams[i].hidden:ifEQ(true):drop(slide)}x'), nextTeam],
      'Red / x, Green / x',
    ],
    ['keep(slide, 2)', [box('{d.no:keep(slide, 2)}'), box('b'), box('c')], 'c'],
    ['drop(slide) in the notes', [{ shapes: picture('x'), notes: '{d.yes:drop(slide)}' }, box('b')], 'b'],
    ['a hidden block', [box('a{d.no:showBegin}'), box('b'), box('{d.no:showEnd}c'), box('d')], 'd'],
    ['a shown block', [box('a{d.yes:showBegin}'), box('{d.yes:showEnd}c')], 'a, c'],
    [
      'a block around a loop',
      [box('a{d.yes:showBegin}'), team, nextTeam, box('{d.yes:showEnd}c')],
      'a, Red, Blue, Green, c',
    ],
    ['a section', [box('{#teams}{name}'), box('-{/teams}'), box('Out')], 'Red, -, Blue, -, Green, -, Out'],
    ['a section with slides for its tags', [box('{#teams}'), box('{name}'), box('{/teams}')], 'Red, Blue, Green'],
    ['a section that opens in the title', [title('{#teams}{name}') + box('x{/teams}')], 'Red / x, Blue / x, Green / x'],
    [
      'nested sections',
      [box('{#teams}{name}'), box('{#people}{name}'), box('{/people}{/teams}')],
      'Red, a, b, Blue, Green, c',
    ],
    ['a section that hides', [box('{#no}a'), box('b{/no}'), box('c')], 'c'],
    ['a section of rows', [table(row('{#teams}{name}', 'x{/teams}'))], '[Red|x][Blue|x][Green|x]'],
    ['a section with an else', [box('{{#none}}a'), box('{{else}}b'), box('{{/none}}')], 'b'],
    [
      'two end markers in the notes',
      [{ shapes: team, notes: '{d.teams[i+1].name} {d.teams[i+1]}' }],
      'Red, Blue, Green',
    ],
    ['a section that closes in the notes', [{ shapes: box('{#teams}{name}'), notes: '{/teams}' }], 'Red, Blue, Green'],
    ['Mustache', [box('{{#teams}}{{name}}'), box('{{/teams}}')], 'Red, Blue, Green'],
  ])('by %s', async (_, slides, expected) => {
    expect(Array.from(await fill(deck(...slides)), ({ text }) => text).join(', ')).toBe(expected);
  });

  it('with their own notes and comments, in their sections and custom shows', async () => {
    const section = (name, ...ids) =>
      `<p14:section name="${name}" id="{00000000-0000-0000-0000-000000000${ids[0]}}"><p14:sldIdLst>${ids.map((id) => `<p14:sldId id="${id}"/>`).join('')}</p14:sldIdLst></p14:section>`;
    const slides = await fill(
      pptxWith({
        slides: [
          box('In'),
          { shapes: team, notes: 'About {d.teams[i].name}', comment: 'Check {d.teams[i].name}' },
          { shapes: picture('x'), notes: 'Same' },
          { shapes: nextTeam, notes: 'Gone' },
          box('Out'),
        ],
        end: `<p:custShowLst><p:custShow name="Short" id="0"><p:sldLst>${[5, 2, 3, 4].map((n) => `<p:sld r:id="slide${n}"/>`).join('')}</p:sldLst></p:custShow></p:custShowLst><p:extLst><p:ext uri="{521415D9-36F7-43E2-AB2F-B90AF26B5E84}"><p14:sectionLst xmlns:p14="http://schemas.microsoft.com/office/powerpoint/2010/main">${section('{d.teams[0].name}', 256)}${section('B', 257, 258, 259)}${section('C', 260)}</p14:sectionLst></p:ext></p:extLst>`,
      }),
    );
    const { files } = slides;
    expect(slides.flatMap(({ notes }) => notes ?? [])).toEqual(
      ['Red', 'Blue', 'Green'].flatMap((name) => [`About ${name}`, 'Same']),
    );
    for (const slide of slides.slice(1, -1))
      expect(relationsOf(files, slide.related('notesSlide')[0]).find(({ kind }) => kind === 'slide').target).toBe(
        slide.name,
      );
    const comments = slides.flatMap((slide) => slide.related('comments')).map((name) => files[name]);
    expect(comments.map(outline)).toEqual(['Check Red', 'Check Blue', 'Check Green']);
    expect(new Set(comments.map((xml) => /idx="(\d+)"/.exec(xml)[1])).size).toBe(3);
    const main = files['ppt/presentation.xml'];
    expect(main).toContain('<p14:section name="Red"');
    const ids = Array.from(slides, ({ id }) => id);
    expect(
      main
        .split('<p14:section ')
        .slice(1)
        .map((each) => each.match(/(?<=sldId id=")\d+/g)),
    ).toEqual([ids.slice(0, 1), ids.slice(1, 7), ids.slice(7)]);
    expect(main.match(/(?<=<p:sld r:id=")\w+/g)).toEqual([7, 1, 2, 3, 4, 5, 6].map((at) => slides[at].reference));
    expect(await validationErrors(slides.content, 'pptx')).toEqual([]);
  }, 60_000);

  it('with links that lead to the copy for the same item', async () => {
    const to = (number) => ({ id: `to${number}`, kind: 'slide', target: `slide${number}.xml` });
    const slides = await fill(
      deck(
        {
          shapes: bullets(
            p(jump('{d.teams[i].name}', 'to2')),
            '{d.teams[i+1]}',
            p(jump('first', 'to3'), jump('gone', 'to4')),
          ),
          links: [2, 3, 4].map(to),
        },
        { shapes: team + box(p(jump('on', 'to3'), jump('home', 'to1'))), links: [1, 3].map(to) },
        box('More {d.teams[i].name}{d.teams[i].hidden:ifEQ(true):drop(slide)}'),
        nextTeam,
      ),
    );
    const targets = ({ name, xml }) =>
      (xml.match(/(?<=hlinkClick r:id=")\w+/g) ?? []).map((id) => {
        const { target } = relationsOf(slides.files, name).find((each) => each.id === id);
        return slides.findIndex((slide) => slide.name === target);
      });
    expect(Array.from(slides, targets)).toEqual([[1, 3, 4, 2], [2, 0], [], [0], [5, 0], []]);
  });
});

it('threaded comments repeat with their slide, each with ids of its own', async () => {
  const guid = (n) => `{0000000${n}-0000-4000-8000-000000000000}`;
  const text = (words) => `<p188:txBody><a:bodyPr/>${p(words)}</p188:txBody>`;
  const office = 'http://schemas.microsoft.com/office';
  const name = 'ppt/comments/modernComment1.xml';
  const thread = `<p188:cmLst ${NAMESPACES} xmlns:p188="${office}/powerpoint/2018/8/main" xmlns:pc="${office}/powerpoint/2013/main/command"><p188:cm id="${guid(1)}"><pc:sldMkLst><pc:docMk/><pc:sldMk cId="7" sldId="256"/></pc:sldMkLst><p188:replyLst><p188:reply id="${guid(5)}">${text('Re {d.teams[i].name}')}</p188:reply></p188:replyLst>${text('On {d.teams[i].name}')}</p188:cm></p188:cmLst>`;
  const links = [{ id: 'thread', kind: `${office}/2018/10/relationships/comments`, target: `/${name}` }];
  const timing = `<p:extLst><p:ext uri="{6950BFC3-D8DA-4A85-94F7-54DA5524770B}"><p188:commentRel xmlns:p188="${office}/powerpoint/2018/8/main" r:id="thread"/></p:ext></p:extLst>`;
  const types = { [name]: 'application/vnd.ms-powerpoint.comments+xml' };
  const slides = await fill(
    pptxWith({ slides: [{ shapes: team, links, timing }, nextTeam], files: { [name]: thread }, types }),
  );
  const threads = Array.from(slides, (slide) => slides.files[slide.related('comments')[0]]);
  expect(threads.map(outline)).toEqual(data.teams.map((each) => `Re ${each.name}¶On ${each.name}¶`));
  expect(threads.map((xml) => /sldId="(\d+)"/.exec(xml)[1])).toEqual(Array.from(slides, ({ id }) => id));
  expect(new Set(threads.join('').match(/ id="\{.*?"/g)).size).toBe(6);
});
