// Packages as a person writes them by hand: no layouts, no places, and only the namespaces that they use.
import { expect, it } from 'vitest';
import { render } from '../../lib/index.js';
import { NAMESPACES, p, relationships, slidesOf } from '../support/pptx.js';
import { zip } from '../support/zip.js';

const photo = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='40' height='10'/>";
const data = { yes: true, photo, color: '#112233', html: '<a href="https://example.com">go</a>' };
const TYPE = 'application/vnd.openxmlformats-officedocument.presentationml';
const bare = (text) => `<p:sp><p:txBody>${p(text)}</p:txBody></p:sp>`;

async function fill(shapes) {
  const template = await zip({
    '[Content_Types].xml': `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Override PartName="/ppt/presentation.xml" ContentType="${TYPE}.presentation.main+xml"/><Override PartName="/ppt/one.xml" ContentType="${TYPE}.slide+xml"/></Types>`,
    '_rels/.rels': relationships([{ id: 'main', kind: 'officeDocument', target: 'ppt/presentation.xml' }]),
    'ppt/presentation.xml': `<p:presentation ${NAMESPACES}><p:sldIdLst><p:sldId id="256" r:id="one"/></p:sldIdLst></p:presentation>`,
    'ppt/_rels/presentation.xml.rels': relationships([{ id: 'one', kind: 'slide', target: 'one.xml' }]),
    'ppt/one.xml': `<p:sld ${NAMESPACES.replace(/xmlns:r="[^"]*"/, '')}><p:cSld><p:spTree>${shapes}</p:spTree></p:cSld></p:sld>`,
  });
  const { content, warnings } = await render(template, data);
  expect(warnings).toEqual([]);
  return (await slidesOf(content))[0];
}

it.each([
  ['{d.html:html}', 'hyperlink'],
  ['{d.photo:picture}', 'image'],
])('%s declares the namespace of its relationship', async (tag, kind) => {
  const slide = await fill(bare(tag));
  expect(slide.related(kind)).not.toEqual([]);
  expect(slide.xml).toMatch(/^<p:sld [^>]*xmlns:r="http:\/\/schemas.openxmlformats.org\/officeDocument/);
});

it('a shape with no properties takes a colour', async () => {
  const { xml } = await fill(bare('{d.color:color(shape, background)}'));
  expect(xml).toContain('<p:sp><p:spPr><a:solidFill><a:srgbClr val="112233"/></a:solidFill></p:spPr><p:txBody>');
});

it('a table whose frame does not say so is dropped', async () => {
  const cell = `<a:tc><a:txBody>${p('x{d.yes:ifEQ(true):drop(table)}')}</a:txBody></a:tc>`;
  const frame = `<p:graphicFrame><a:graphic><a:graphicData><a:tbl><a:tr>${cell}</a:tr></a:tbl></a:graphicData></a:graphic></p:graphicFrame>`;
  expect((await fill(frame + bare('stays'))).text).toBe('stays');
});
