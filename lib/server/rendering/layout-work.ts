import type { EngineOptions } from '../../engine/api.js';
import { isLayout } from '../../layout/detect.js';
import { type ExportOptions, exportLayout, importLayout } from '../../layout/edit/bundle.js';
import { extendLayout, layoutName, patchLayout } from '../../layout/edit/patch.js';
import { PlatenError } from '../../problems/problem.js';
import type { EditedLayout, LayoutEdit } from './messages.js';

/** Runs in a render process, because reading a layout and its pictures can be heavy. */
export async function editLayout(
  content: Uint8Array,
  edit: LayoutEdit,
  { defaults, assets, limits }: EngineOptions,
  signal: AbortSignal,
): Promise<EditedLayout> {
  if (edit.kind !== 'import' && !isLayout(content)) {
    throw new PlatenError({
      code: 'not-a-layout',
      message: 'This route is for JSON layouts, and this template is none.',
    });
  }
  const edited = await apply(content, edit, { allowHosts: defaults?.allowHosts, assets, limits, signal });
  return { content: edited, name: layoutName(JSON.parse(edited.toString())) };
}

function apply(content: Uint8Array, edit: LayoutEdit, options: ExportOptions): Buffer | Promise<Buffer> {
  switch (edit.kind) {
    case 'patch':
      return patchLayout(content, edit.changes);
    case 'extend':
      return extendLayout(content, edit.changes);
    case 'import':
      return importLayout(content);
    case 'export':
      return exportLayout(content, { ...options, plain: edit.plain });
  }
}
