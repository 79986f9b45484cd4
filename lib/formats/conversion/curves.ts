// LibreOffice rounds the points of a curve by its place in the whole document, so on a later page they may be a
// twentieth of a point off. Straight lines between whole coordinates are drawn the same everywhere.
import type { Element } from '../../markup/tree.js';

const STRAIGHT_PRESETS = /^(rect|line|straightConnector1|textNoShape)$/;
const VML_CURVES = /^v:(oval|roundrect|curve|arc|polyline|textpath)$/;
/** A picture, a text box and a straight connector. */
const STRAIGHT_VML_TYPES = /_t(75|202|32)$/;
const ODF_CURVES = /^(draw:(ellipse|circle|path|polygon|polyline|regular-polygon|connector|caption|measure)|dr3d:.*)$/;

/** Whether the element draws a curved, free-form or turned shape. */
export function isCurved(element: Element): boolean {
  const { name } = element;
  if (name === 'a:prstGeom' || name === 'a:prstTxWarp') return !STRAIGHT_PRESETS.test(element.get('prst') ?? '');
  if (name === 'a:xfrm') return Number(element.get('rot') ?? 0) !== 0;
  if (name.startsWith('v:')) {
    const curved = VML_CURVES.test(name) || (name === 'v:shape' && !STRAIGHT_VML_TYPES.test(element.get('type') ?? ''));
    return curved && !element.closest('mc:Fallback');
  }
  if (name === 'draw:enhanced-geometry')
    return !/^(rectangle|ooxml-rect|mso-spt202)$/.test(element.get('draw:type') ?? '');
  return (
    name === 'a:custGeom' ||
    ODF_CURVES.test(name) ||
    Boolean(element.get('draw:transform') ?? element.get('draw:corner-radius'))
  );
}
