// The CodeMirror editors: their look, and how one is tied to the state.

import {
  defaultKeymap,
  history,
  historyKeymap,
  insertNewlineKeepIndent,
} from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { Compartment, type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { element } from "./dom";
import { highlighting } from "./highlight";
import type { Store } from "./state";

const theme = EditorView.theme({
  "&": { height: "100%" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { font: "var(--mono)", fontVariantLigatures: "none" },
  ".cm-content": { caretColor: "var(--ink)" },
  ".cm-line": { padding: "0 10px" },
  ".cm-gutters": { border: "none", background: "var(--paper)", color: "var(--faint)" },
  ".cm-tooltip, .cm-panels": { background: "var(--panel)", color: "var(--ink)" },
  ".cm-diagnostic": { whiteSpace: "pre-wrap" },
  ".cost": { minWidth: "5ch", padding: "0 6px", textAlign: "right", fontSize: "11px" },
  ".shaded": { background: "color-mix(in srgb, var(--warm) var(--heat), transparent)" },
  ".linked, .linked .shaded": { background: "var(--linked)" },
  ".next, .next .shaded, .next .linked": { background: "var(--accent)", color: "white" },
});

export function createView(
  id: string,
  label: string,
  doc: string,
  extensions: Extension,
): EditorView {
  const attributes = EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" });
  return new EditorView({ parent: element(id), doc, extensions: [theme, attributes, extensions] });
}

export function replaceText(view: EditorView, text: string): void {
  if (text !== view.state.doc.toString()) {
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
  }
}

/** An editor for one of the two programs. Tab is left to move the focus. */
export function createEditor(
  store: Store,
  text: "source" | "second",
  language: "language" | "secondLanguage",
  extensions: Extension = [],
): EditorView {
  const mode = new Compartment();
  const view = createView(
    text,
    text === "source" ? "Source" : "Second program",
    store.state[text],
    [
      lineNumbers(),
      history(),
      bracketMatching(),
      highlightSpecialChars(),
      keymap.of([
        { key: "Enter", run: insertNewlineKeepIndent },
        // It runs the program instead.
        ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
        ...historyKeymap,
        ...lintKeymap,
      ]),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) store.update({ [text]: update.state.doc.toString() });
      }),
      mode.of([]),
      extensions,
    ],
  );
  store.watch([language], (state) => {
    const wrapping = state[language] === "b" ? EditorView.lineWrapping : [];
    view.dispatch({ effects: mode.reconfigure([highlighting(state[language]), wrapping]) });
  });
  store.onChange([text], (state) => replaceText(view, state[text]));
  return view;
}

/** A set of decorations that is replaced as a whole, and follows edits until then. */
export class Layer {
  readonly #replace = StateEffect.define<DecorationSet>();
  readonly extension = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (decorations, { effects, changes }) =>
      effects.find((effect) => effect.is(this.#replace))?.value ?? decorations.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  set(view: EditorView, decorations: DecorationSet): void {
    view.dispatch({ effects: this.#replace.of(decorations) });
  }
}
