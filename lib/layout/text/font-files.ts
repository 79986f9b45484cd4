import { readFileSync } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { create, type Font } from 'fontkit';
import { messageOf, PlatenError } from '../../problems/problem.js';
import { Face } from './face.js';

/** A face that is known by name, and is read when it is first drawn. */
export interface FontFile {
  family: string;
  /** The full and PostScript names, which pick this very face. */
  names: string[];
  weight: number;
  italic: boolean;
  open(): Face;
}

/** They have the widths of Arial, Times New Roman and Courier New. */
export const SANS = 'Arimo';
export const SERIF = 'Tinos';
export const MONOSPACE = 'Cousine';

const FONT_NAME = /\.(ttf|otf|ttc|woff)$/i;

export function bundledFonts(): FontFile[] {
  const { resolve } = createRequire(import.meta.url);
  return [SANS, SERIF, MONOSPACE].flatMap((family) =>
    ['400Regular', '400Regular_Italic', '700Bold', '700Bold_Italic'].map((style) => ({
      family,
      names: [],
      weight: Number.parseInt(style, 10),
      italic: style.endsWith('Italic'),
      open: opener(
        () => resolve(`@expo-google-fonts/${family.toLowerCase()}/${style}/${family}_${style}.ttf`),
        0,
        false,
      ),
    })),
  );
}

/** Each path is a font file, or a folder that is searched for them. */
export async function userFonts(paths: readonly string[]): Promise<FontFile[]> {
  const found: FontFile[] = [];
  for (const path of paths) {
    for (const file of await filesAt(path).catch((error) => refuse(path, error))) {
      found.push(...(await describe(file).catch((error) => refuse(file, error))));
    }
  }
  return found;
}

async function filesAt(path: string): Promise<string[]> {
  if (!(await stat(path)).isDirectory()) return [path];
  // macOS leaves a "._" file of attributes beside each file on a foreign disk.
  const names = (await readdir(path, { recursive: true })).filter(
    (name) => FONT_NAME.test(name) && !/(^|[\\/])\._/.test(name),
  );
  if (names.length === 0) throw new Error('the folder holds no font');
  return names.sort().map((name) => join(path, name));
}

async function describe(file: string): Promise<FontFile[]> {
  return fontsIn(await readFile(file)).map((font, index) => {
    if (font.type === 'WOFF2') throw new Error('a PDF cannot embed WOFF2');
    return {
      family: font.getName('preferredFamily') ?? font.familyName ?? file,
      names: [font.familyName, font.fullName, font.postscriptName].filter((name) => name !== null),
      weight: font['OS/2']?.usWeightClass ?? 400,
      italic: font.italicAngle !== 0 || font['OS/2']?.fsSelection.italic === true,
      open: opener(() => file, index, true),
    };
  });
}

function fontsIn(bytes: Uint8Array): Font[] {
  const opened = create(bytes);
  return 'fonts' in opened ? opened.fonts : [opened];
}

function opener(locate: () => string, index: number, joinsLetters: boolean): () => Face {
  let face: Face | undefined;
  return () => {
    if (face) return face;
    const file = locate();
    try {
      face = new Face(fontsIn(readFileSync(file))[index] as Font, joinsLetters);
      return face;
    } catch (error) {
      return refuse(file, error);
    }
  };
}

function refuse(path: string, cause: unknown): never {
  const reason = (cause as NodeJS.ErrnoException).code === 'ENOENT' ? 'it does not exist' : messageOf(cause);
  const message = `The font "${path}" cannot be used: ${reason}. "fonts" takes TTF, OTF, TTC and WOFF files, or folders of them.`;
  throw new PlatenError({ code: 'bad-font', message }, { cause });
}
