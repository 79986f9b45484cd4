import type { Engine, Template } from '../../engine/api.js';
import type { Task } from './messages.js';

const MAX_ENTRIES = 256;
const MAX_BYTES = 64 * 1024 * 1024;

interface Entry {
  content: Uint8Array;
  template?: Template;
}

/** The templates that one render process used last, by key, so that a render neither sends nor hashes bytes. */
export class TemplateCache {
  private readonly entries = new Map<string, Entry>();
  private bytes = 0;

  constructor(
    private readonly engine: Engine,
    private readonly askForContent: () => Promise<Uint8Array>,
  ) {}

  async content(task: Task): Promise<Uint8Array> {
    return (await this.entry(task)).content;
  }

  async template(task: Task): Promise<Template> {
    const entry = await this.entry(task);
    entry.template ??= await this.engine.compile(entry.content, compileOptions(task));
    return entry.template;
  }

  private async entry(task: Task): Promise<Entry> {
    const key = task.key + JSON.stringify(compileOptions(task));
    let entry = this.entries.get(key);
    if (!entry) {
      entry = { content: await this.askForContent() };
      this.bytes += key.length + entry.content.length;
    }
    this.entries.delete(key);
    for (const [oldKey, old] of this.entries) {
      if (this.entries.size < MAX_ENTRIES && this.bytes <= MAX_BYTES) break;
      this.entries.delete(oldKey);
      this.bytes -= oldKey.length + old.content.length;
    }
    this.entries.set(key, entry);
    return entry;
  }
}

/** The options that shape the compiled form. */
function compileOptions({ extension, options: { variableStr, delimiters, syntax, schema } }: Task): Task['options'] {
  return { extension, variableStr, delimiters, syntax, schema };
}
