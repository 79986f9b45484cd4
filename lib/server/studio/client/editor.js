import { json, jsonParseLinter } from '@codemirror/lang-json';
import { linter } from '@codemirror/lint';
import { basicSetup, EditorView } from 'codemirror';

/** A JSON editor. `onChange` hears of the person's edits only. Tab leaves it, so it is no trap for the keyboard. */
export function createEditor(parent, label, onChange) {
  let isWriting = false;
  const view = new EditorView({
    parent,
    extensions: [
      basicSetup,
      json(),
      linter(jsonParseLinter(), { delay: 400 }),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': label }),
      EditorView.updateListener.of((update) => update.docChanged && !isWriting && onChange()),
    ],
  });
  return {
    /** Throws when the text is not JSON. */
    read() {
      try {
        return JSON.parse(view.state.doc.toString().trim() || '{}');
      } catch (error) {
        throw new Error(`${label} is not valid JSON: ${error.message}`);
      }
    },
    write(value) {
      isWriting = true;
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: JSON.stringify(value, null, 2) } });
      isWriting = false;
    },
    destroy: () => view.destroy(),
  };
}
