import type { Engine, RenderOptions, Template } from '../../engine/api.js';
import { Lru } from '../../engine/lru.js';
import type { Task } from './messages.js';

const MOST_TEMPLATES = 200;
const MOST_BYTES = 32 * 1024 * 1024;

interface Entry {
  content: Buffer;
  template?: Template;
}

/** The templates that one render process used last, by key, so that a render neither sends nor hashes bytes. */
export class TemplateCache {
  private readonly entries = new Lru<string, Entry>(MOST_TEMPLATES, MOST_BYTES);

  constructor(
    private readonly engine: Engine,
    private readonly askForContent: () => Promise<Uint8Array>,
  ) {}

  async content(task: Task): Promise<Buffer> {
    return (await this.entry(task)).content;
  }

  async template(task: Task): Promise<Template> {
    const entry = await this.entry(task);
    entry.template ??= await this.engine.compile(entry.content, compileOptions(task));
    return entry.template;
  }

  private async entry(task: Task): Promise<Entry> {
    const key = task.key + JSON.stringify(compileOptions(task));
    const known = this.entries.get(key);
    if (known) return known;
    const content = Buffer.from(await this.askForContent());
    return this.entries.set(key, { content }, key.length + content.length);
  }
}

/** The options that decide what is a tag. */
function compileOptions({ extension, options: { variableStr, delimiters, syntax } }: Task): RenderOptions {
  return { extension, variableStr, delimiters, syntax };
}
