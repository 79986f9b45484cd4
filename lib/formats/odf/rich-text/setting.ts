import type { RichTextTag } from '../../features/rich-text.js';
import type { Surface } from '../features/surface.js';
import type { Floats } from '../pages/floats.js';
import type { BindName } from '../styles/references.js';
import type { Properties, StyleSheet } from '../styles/sheet.js';

/** All that is known, before any data, of the place where a rich text goes. */
export interface Setting {
  rich: RichTextTag;
  sheet: StyleSheet;
  surface: Surface;
  /** The tag's paragraph or heading. */
  host: { name: string; style: string | undefined; level: string | undefined };
  /** The styles of that and of the tag's span in a render, which `:color` may have changed. */
  bindStyles: [paragraph: BindName, span: BindName];
  linkStyle: string | undefined;
  isInLink: boolean;
  /** A list, a note or a shape holds a table only inside a frame. */
  framesTables: boolean;
  /** How many of the template's lists stand around the tag. */
  listDepth: number;
  /** On a slide, where pictures and tables lie over the text. */
  floats: Floats | undefined;
  /** The template's styles for `h1` to `h6`, `quote`, `code`, `cell`, `head`, `bullet` and `decimal`. */
  roles: Readonly<Record<string, string | undefined>>;
  /** In points, where a style cannot size text in proportion to it. */
  fontSize: number | undefined;
  /** In pixels. */
  width: number;
  /** If the host starts a page: what turns that off, and what the first paragraph gets in its place. */
  pageStart?: { usual: Properties; first: Properties | undefined };
}
