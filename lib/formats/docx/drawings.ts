// The markup of a picture that has no placeholder.
import type { Run } from '../../executor/run.js';
import { escapeAttribute } from '../../markup/escape.js';
import type { Container } from '../../markup/tree.js';
import type { PictureLayout } from '../../media/option-keys.js';
import type { Shown } from '../features/pictures.js';
import { relateLink, relationshipType } from '../ooxml/links.js';
import type { OoxmlPackage } from '../ooxml/package.js';
import { blipMarkup, EMU_PER_PIXEL, extent } from '../ooxml/pictures.js';
import { numbersAbove } from '../renewal.js';

/** Far above the ids that loops hand out. */
const FIRST_ID = 100_000_000;
const LAST_ID = 2_000_000_000;
const WRAPS = {
  front: '<wp:wrapNone/>',
  behind: '<wp:wrapNone/>',
  square: '<wp:wrapSquare wrapText="bothSides"/>',
  'top-bottom': '<wp:wrapTopAndBottom/>',
};

export class Drawings {
  /** Declares the `r` prefix, which a template may lack. */
  readonly relationships: string;
  private readonly namespaces: string;
  private readonly pictureUri: string;
  private nextId: ((run: Run) => string) | undefined;

  constructor(
    template: OoxmlPackage,
    private readonly stories: readonly Container[],
  ) {
    const relationships = relationshipType(template, '').slice(0, -1);
    const drawingml = (name: string): string =>
      relationships.replace(/officeDocument(.*)relationships$/, `drawingml$1${name}`);
    this.relationships = `xmlns:r="${relationships}"`;
    this.pictureUri = drawingml('picture');
    this.namespaces = `xmlns:wp="${drawingml('wordprocessingDrawing')}" xmlns:a="${drawingml('main')}" xmlns:pic="${this.pictureUri}" ${this.relationships}`;
  }

  /** Call it at compile time, if `write` will be. */
  prepare(): void {
    if (this.nextId) return;
    const ids = this.stories.flatMap((story) => story.findAll('wp:docPr').map((each) => Number(each.get('id'))));
    this.nextId = numbersAbove(ids.reduce((most, id) => (id > most && id < LAST_ID ? id : most), FIRST_ID));
  }

  /** A `w:drawing`, to stand in a run. */
  write({ picture, width, height, layout }: Shown, run: Run, part: string): string {
    const id = this.nextId?.(run);
    const size = `cx="${extent(width * EMU_PER_PIXEL)}" cy="${extent(height * EMU_PER_PIXEL)}"`;
    const { opacity = 1, rotation = 0, link, wrap, alt = '' } = layout;
    const effects = opacity < 1 ? `<a:alphaModFix amt="${Math.round(opacity * 100_000)}"/>` : '';
    const click = link ? `<a:hlinkClick r:id="${relateLink(run, part, link)}"/>` : '';
    const turn = rotation ? ` rot="${Math.round(rotation * 60_000)}"` : '';
    const graphic =
      `<wp:docPr id="${id}" name="Picture ${id}" descr="${escapeAttribute(alt)}">${click}</wp:docPr>` +
      `<a:graphic><a:graphicData uri="${this.pictureUri}"><pic:pic>` +
      '<pic:nvPicPr><pic:cNvPr id="0" name="Picture"/><pic:cNvPicPr/></pic:nvPicPr>' +
      `<pic:blipFill>${blipMarkup(run, part, picture, effects)}<a:stretch><a:fillRect/></a:stretch></pic:blipFill>` +
      `<pic:spPr><a:xfrm${turn}><a:off x="0" y="0"/><a:ext ${size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>` +
      '</pic:pic></a:graphicData></a:graphic>';
    const room = `<wp:extent ${size}/>${roomToTurn(width, height, rotation)}`;
    const frame = wrap
      ? anchored(wrap, room, graphic)
      : `<wp:inline distT="0" distB="0" distL="0" distR="0">${room}${graphic}</wp:inline>`;
    return `<w:drawing ${this.namespaces}>${frame}</w:drawing>`;
  }
}

/** Word lays out a picture that is nearer to a quarter turn with its sides swapped. */
function roomToTurn(width: number, height: number, degrees: number): string {
  const [sine, cosine] = [Math.sin, Math.cos].map((wave) => Math.abs(wave((degrees * Math.PI) / 180))) as [
    number,
    number,
  ];
  const [across, down] = sine > cosine ? [height, width] : [width, height];
  const margin = (pixels: number): number => Math.round(Math.max(0, pixels / 2) * EMU_PER_PIXEL);
  const [x, y] = [margin(width * cosine + height * sine - across), margin(width * sine + height * cosine - down)];
  return `<wp:effectExtent l="${x}" t="${y}" r="${x}" b="${y}"/>`;
}

function anchored(wrap: NonNullable<PictureLayout['wrap']>, room: string, graphic: string): string {
  return (
    `<wp:anchor distT="0" distB="0" distL="114300" distR="114300" simplePos="0" relativeHeight="251658240" behindDoc="${Number(wrap === 'behind')}" locked="0" layoutInCell="1" allowOverlap="1">` +
    '<wp:simplePos x="0" y="0"/><wp:positionH relativeFrom="character"><wp:posOffset>0</wp:posOffset></wp:positionH>' +
    '<wp:positionV relativeFrom="paragraph"><wp:posOffset>0</wp:posOffset></wp:positionV>' +
    `${room}${WRAPS[wrap]}${graphic}</wp:anchor>`
  );
}
