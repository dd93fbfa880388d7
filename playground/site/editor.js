// The program's editor, which shows a refusal at its line.

import { indentWithTab } from "@codemirror/commands";
import { python } from "@codemirror/lang-python";
import { indentUnit, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { basicSetup } from "codemirror";

export function editorIn(parent, { onedit, onrun }) {
  const extensions = [
    keymap.of([{ key: "Mod-Enter", run: () => (onrun(), true) }, indentWithTab]),
    basicSetup,
    python(),
    indentUnit.of("    "),
    syntaxHighlighting(classHighlighter),
    lintGutter(),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "The program's text" }),
    EditorView.updateListener.of(({ docChanged }) => docChanged && onedit()),
  ];
  const view = new EditorView({ parent, extensions });

  return {
    get text() {
      return view.state.doc.toString();
    },
    // Unlike setting `text`, this is no edit, and cannot be undone.
    open(doc) {
      view.setState(EditorState.create({ doc, extensions }));
    },
    set text(insert) {
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
      this.mark();
    },
    mark(line, message) {
      if (!line) return view.dispatch(setDiagnostics(view.state, []));
      const { from, to } = view.state.doc.line(Math.min(line, view.state.doc.lines));
      view.dispatch(setDiagnostics(view.state, [{ from, to, severity: "error", message }]), { effects: EditorView.scrollIntoView(from) });
    },
  };
}
