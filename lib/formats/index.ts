import { PlatenError } from '../problems/problem.js';
import type { CompileFormat, TemplateFile } from './format.js';

type Loader = () => Promise<{ compile: CompileFormat }>;

/** Each format loads on first use. Any other text is XML or plain. */
const FORMATS: ReadonlyArray<[RegExp, Loader]> = [
  [/^do[ct][xm]$/, () => import('./docx/index.js')],
  [/^xl[st][xm]$/, () => import('./xlsx/index.js')],
  [/^p(?:pt|ot|ps)[xm]$/, () => import('./pptx/index.js')],
  [/^(?:o[dt]|fod)[tspg]$/, () => import('./odf/index.js')],
  [/^idml$/, () => import('./idml/index.js')],
  [/^x?html?$/, () => import('./html/index.js')],
];

const OLD_FORMATS: Readonly<Record<string, string>> = {
  doc: 'DOCX',
  rtf: 'DOCX',
  xls: 'XLSX',
  xlsb: 'XLSX',
  ppt: 'PPTX',
};
const NO_TEMPLATES = ['pdf', 'png', 'jpg', 'gif', 'webp'];

export async function loadFormat({ bytes, extension, archive }: TemplateFile): Promise<CompileFormat> {
  if (!archive && (await import('../layout/detect.js')).isLayout(bytes))
    return (await import('./layout/index.js')).compile;
  const load = FORMATS.find(([pattern]) => pattern.test(extension))?.[1];
  if (load) return (await load()).compile;
  if (Object.hasOwn(OLD_FORMATS, extension)) {
    const message = `The template is an ${extension === 'rtf' ? 'RTF' : `old binary .${extension}`} file, which cannot be filled. Save it as ${OLD_FORMATS[extension]}.`;
    throw new PlatenError({ code: 'old-format', message });
  }
  if (archive || NO_TEMPLATES.includes(extension)) {
    const message = `A .${extension} file cannot be a template. Use the document that it was made from.`;
    throw new PlatenError({ code: 'unsupported-format', message });
  }
  return (await import('./text/index.js')).compile;
}
