// Many small documents cost LibreOffice little more than one. They are joined, converted once, and split again.
import { Archive } from '../archive/archive.js';
import type { FormatOptions } from '../convert/format-options.js';
import { mediaTypeOf } from '../convert/media-types.js';
import { PROTECTION_OPTIONS } from '../convert/pdf/protection.js';
import { isArchival } from '../convert/request.js';
import type { DocxLists } from '../formats/conversion/docx-lists.js';
import { joinableDocx } from '../formats/conversion/join-docx.js';
import { joinableOdt } from '../formats/conversion/join-odt.js';
import { endMark, type Joinable, startMark } from '../formats/conversion/joinable.js';
import type { Limits } from '../problems/limits.js';
import type { ConvertOptions } from './api.js';
import type { Conversion, Document, Finished } from './conversion.js';

export interface Candidate {
  document: Document;
  joinable: Joinable;
}

/** Options that act on each page or picture alike, whichever document it is in. */
const NEUTRAL_OPTIONS = `Quality UseLosslessCompression ReduceImageResolution MaxImageResolution SelectPdfVersion
  ExportBookmarks ExportFormFields`.split(/\s+/);
/** Unpacked bytes of XML above which a document gains little from company. */
const MAX_MARKUP = 2 * 1024 * 1024;
const REMEMBERED = 500;

/**
 * Joins the documents of one template, and learns which of them come out right. The first of each shape is also
 * converted alone, and the two PDFs must agree. Once they do not, its whole kin is converted alone.
 */
export class Joining {
  private readonly lists = new Map<string, DocxLists>();

  constructor(
    private readonly conversion: Conversion,
    private readonly limits: Limits,
    /** Whether a shape or a kin comes out right, for those that have been tried. */
    private readonly verdicts: Map<string, boolean>,
  ) {}

  /** Undefined for a document that must be converted alone. Any fault in it is left for that conversion to report. */
  async read({ content, extension }: Document, options: ConvertOptions): Promise<Joinable | undefined> {
    try {
      const { target, formatOptions } = this.conversion.read(extension, options);
      if (target !== 'pdf' || !['docx', 'odt'].includes(extension) || !allowsJoining(formatOptions, options))
        return undefined;
      const archive = await Archive.open(content, this.limits);
      if (archive.entries.some(({ name, packed }) => name.endsWith('.xml') && packed.size > MAX_MARKUP))
        return undefined;
      const joinable = extension === 'docx' ? joinableDocx(archive, this.lists) : joinableOdt(archive);
      return joinable && this.accepts(joinable) ? joinable : undefined;
    } catch {
      return undefined;
    }
  }

  accepts({ kin }: Joinable): boolean {
    return this.verdicts.get(kin) !== false;
  }

  /** The PDF of each candidate, or undefined for those that must be tried again in other company or alone. */
  async convert(candidates: Candidate[], options: ConvertOptions): Promise<(Finished | undefined)[]> {
    const [{ document, joinable: first }] = candidates as [Candidate];
    const [locks, neutral] = partition(this.conversion.read(document.extension, options).formatOptions);
    const { signal, timeout } = options;
    const toPdf = (each: Document, more: FormatOptions = {}): Promise<Finished> =>
      this.conversion.finish(each, {
        signal,
        timeout,
        convertTo: { formatName: 'pdf', formatOptions: { ...neutral, ...more } },
      });
    const joinables = candidates.map((candidate) => candidate.joinable);
    const converting = toPdf(
      { ...document, content: first.join(joinables) },
      { ExportBookmarksToPDFDestination: true },
    );
    // The PDF library takes a while to load, which LibreOffice's work hides.
    const [whole, { JoinedPdf }, { areAlike }] = await Promise.all([
      converting,
      import('../convert/pdf/joined.js'),
      import('../convert/pdf/likeness.js'),
    ]);
    // A warning could not be told to the right row.
    const marks = joinables.map((_, place) => startMark(place));
    const joined = whole.warnings.length === 0 && (await JoinedPdf.open(whole.content, marks));
    if (!joined) return this.refuse(first);
    const maxPages = Math.min(...joinables.map((each) => each.maxPages));
    if (joinables.some((_, place) => joined.pageCount(place) > maxPages)) return this.refuse(first);

    const pdfs = joinables.map(({ properties }, place) => {
      if (joined.goesOnAfter(place, endMark(place))) return undefined;
      const same = JSON.stringify(properties) === JSON.stringify(first.properties);
      return same || !joined.hasFixedProperties ? joined.extract(place, same ? {} : properties) : undefined;
    });
    const last = candidates.length - 1;
    // Only a document with a neighbour on each side vouches for its shape, so those are checked first.
    for (const place of [...candidates.keys()].map((index) => (index + 1) % candidates.length)) {
      const [pdf, candidate] = [pdfs[place], candidates[place] as Candidate];
      const shape = JSON.stringify([first.kin, candidate.joinable.edges, joined.pageCount(place), neutral]);
      if (!pdf || this.verdicts.get(shape)) continue;
      if (!(await areAlike(pdf, (await toPdf(candidate.document)).content))) return this.refuse(first);
      if (place > 0 && place < last) this.remember(shape, true);
    }

    const amendments = { signal, watermark: options.watermark, convertTo: { formatName: 'pdf', formatOptions: locks } };
    const results: (Finished | undefined)[] = [];
    for (const content of pdfs) {
      const plain = content && { content, extension: 'pdf', mediaType: mediaTypeOf('pdf'), warnings: [] };
      const amended = options.watermark || Object.keys(locks).length > 0;
      results.push(plain && amended ? await this.conversion.finish(plain, amendments) : plain);
    }
    return results;
  }

  private refuse({ kin }: Joinable): [] {
    this.remember(kin, false);
    return [];
  }

  private remember(key: string, verdict: boolean): void {
    if (this.verdicts.size >= REMEMBERED) this.verdicts.clear();
    this.verdicts.set(key, verdict);
  }
}

/** The passwords, and the other options. */
function partition(options: FormatOptions): [FormatOptions, FormatOptions] {
  const those = (locks: boolean): FormatOptions =>
    Object.fromEntries(Object.entries(options).filter(([name]) => Object.hasOwn(PROTECTION_OPTIONS, name) === locks));
  return [those(true), those(false)];
}

function allowsJoining(formatOptions: FormatOptions, { watermark }: ConvertOptions): boolean {
  const [locks, others] = partition(formatOptions);
  if (isArchival(others) && (watermark || Object.keys(locks).length > 0)) return false;
  return Object.keys(others).every((name) => NEUTRAL_OPTIONS.includes(name));
}
