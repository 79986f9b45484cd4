import { expect, it } from 'vitest';
import { render } from '../../lib/index.js';
import { docxWith, NAMESPACES, p } from '../support/docx.js';
import { unzip } from '../support/zip.js';

const DIAGRAM = 'http://schemas.openxmlformats.org/drawingml/2006/diagram';
const XMLNS = `${NAMESPACES} xmlns:dgm="${DIAGRAM}" xmlns:dsp="http://schemas.microsoft.com/office/drawing/2008/diagram"`;
const frame = `<w:r><w:drawing><wp:inline><wp:docPr id="1" name="Diagram"/><a:graphic><a:graphicData uri="${DIAGRAM}"><dgm:relIds xmlns:dgm="${DIAGRAM}" r:dm="data"/></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>`;
const body = (text) => `<a:bodyPr/><a:p><a:r><a:t>${text}</a:t></a:r></a:p>`;

const withSmartArt = (texts, after = '') =>
  docxWith({
    body: p(frame) + after,
    links: [
      { id: 'data', kind: 'diagramData', target: 'diagrams/data1.xml' },
      {
        id: 'drawn',
        kind: 'http://schemas.microsoft.com/office/2007/relationships/diagramDrawing',
        target: 'diagrams/drawing1.xml',
      },
    ],
    files: {
      'word/diagrams/data1.xml': `<dgm:dataModel ${XMLNS}><dgm:ptLst>${texts.map((text) => `<dgm:pt><dgm:t>${body(text)}</dgm:t></dgm:pt>`).join('')}</dgm:ptLst><dsp:dataModelExt relId="drawn"/></dgm:dataModel>`,
      'word/diagrams/drawing1.xml': `<dsp:drawing ${XMLNS}>${texts.map((text) => `<dsp:sp><dsp:txBody>${body(text)}</dsp:txBody></dsp:sp>`).join('')}</dsp:drawing>`,
    },
  });
const data = { team: 'R&D', l: ['x', 'y'] };

it('fills both copies of the text in SmartArt, for each item of a loop around it', async () => {
  const files = await unzip((await render(await withSmartArt(['{d.team} {d.l[i]}'], p('{d.l[i+1]}')), data)).content);
  const texts = ['data1', 'drawing1', 'data2', 'drawing2'].map((name) =>
    files[`word/diagrams/${name}.xml`].replace(/<[^>]*>/g, ''),
  );
  expect(texts).toEqual(['R&amp;D x', 'R&amp;D x', 'R&amp;D y', 'R&amp;D y']);
  const [, drawn] = /relId="(\w+)"/.exec(files['word/diagrams/data2.xml']);
  expect(files['word/_rels/document.xml.rels']).toMatch(new RegExp(`Id="${drawn}"[^>]*diagrams/drawing2.xml`));
});

it('says that a loop cannot run from one shape to another', async () => {
  await expect(render(await withSmartArt(['{d.l[i]}', '{d.l[i+1]}']), data)).rejects.toThrow(
    '{d.l[i]} (body, SmartArt): this cannot end where it does. In SmartArt, put both ends in one shape.',
  );
});
