// The source and the brainfuck side by side: diagnostics, shading by cost, and the link between them.

import { setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, type Range, type Text } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutter } from "@codemirror/view";
import { createEditor, createView, Layer, replaceText } from "./editor";
import type { Mark, Position, Stretch } from "./protocol";
import type { State, Store } from "./state";

/** The per cent of colour that the costliest line gets. More would drown its text. */
const STRONGEST_SHADE = 40;
/** Only so many stretches are shaded, so that a huge program cannot stall the page. */
const MOST_SHADED = 20_000;

/** A stretch of code, by its offsets. */
interface Piece {
  line: number;
  from: number;
  to: number;
}

class Cost extends GutterMarker {
  override elementClass = "cost";

  constructor(readonly amount: number) {
    super();
  }

  override toDOM(): Node {
    const notation = this.amount < 10_000 ? "standard" : "compact";
    return document.createTextNode(this.amount.toLocaleString("en", { notation }));
  }
}

export class Panes {
  readonly #source: EditorView;
  readonly #code: EditorView;
  readonly #shades = new Layer();
  readonly #links = new Layer();
  readonly #next = new Layer();
  readonly #costGutter = new Compartment();
  #pieces: Piece[] = [];
  #linkedLine = 0;

  constructor(store: Store) {
    const layers = [this.#shades.extension, this.#links.extension, this.#next.extension];
    this.#source = createEditor(store, "source", "language", [layers, this.#costGutter.of([])]);
    this.#code = createView("code", "Brainfuck", "", [
      layers,
      EditorState.readOnly.of(true),
      EditorView.contentAttributes.of({ inputmode: "none" }),
      EditorView.lineWrapping,
    ]);
    this.#follow(this.#source, (at) => this.#source.state.doc.lineAt(at).number);
    this.#follow(this.#code, (at) => this.#lineOf(at));
  }

  showMarks(marks: Mark[]): void {
    const { doc } = this.#source.state;
    const diagnostics = marks.map(({ isError, message, range }) => {
      const severity = isError ? ("error" as const) : ("warning" as const);
      return { from: offset(doc, range[0]), to: offset(doc, range[1]), severity, message };
    });
    this.#source.dispatch(setDiagnostics(this.#source.state, diagnostics));
  }

  showCode(code: string, stretches: Stretch[]): void {
    replaceText(this.#code, code);
    let to = 0;
    this.#pieces = stretches.map(([line, commands]) => {
      to += commands;
      return { line, from: to - commands, to };
    });
    this.#link(0);
  }

  /** Shades each line, and its code, by its share of the cost. */
  shade(shading: State["shading"], executions: number[]): void {
    const costs = new Map<number, number>();
    for (const { line, from, to } of shading === "none" ? [] : this.#pieces) {
      const steps = (): number => executions.slice(from, to).reduce((sum, n) => sum + n, 0);
      costs.set(line, (costs.get(line) ?? 0) + (shading === "size" ? to - from : steps()));
    }
    const most = [...costs.values()].reduce((a, b) => Math.max(a, b), 1);
    const spec = (line: number): { class: string; attributes: { style: string } } => {
      const heat = (STRONGEST_SHADE * (costs.get(line) ?? 0)) / most;
      return { class: "shaded", attributes: { style: `--heat: ${heat.toFixed(1)}%` } };
    };
    const lines = [...costs.keys()].slice(0, MOST_SHADED);
    const shadedLines = lines.flatMap((line) => this.#onLine(line, Decoration.line(spec(line))));
    this.#shades.set(this.#source, Decoration.set(shadedLines, true));
    const shadedCode = this.#pieces
      .slice(0, MOST_SHADED)
      .map(({ line, from, to }) => Decoration.mark(spec(line)).range(from, to));
    this.#shades.set(this.#code, Decoration.set(shadedCode));
    const costGutter = gutter({
      lineMarker: (view, { from }) => {
        const amount = costs.get(view.state.doc.lineAt(from).number);
        return amount === undefined ? null : new Cost(amount);
      },
      initialSpacer: () => new Cost(0),
    });
    this.#source.dispatch({ effects: this.#costGutter.reconfigure(costGutter) });
  }

  /** Marks the command that runs next, with its line; or none. */
  showNext(position: number | null): void {
    const runs = position !== null && position < this.#code.state.doc.length;
    const mark = runs ? [Decoration.mark({ class: "next" }).range(position, position + 1)] : [];
    this.#next.set(this.#code, Decoration.set(mark));
    this.#link(runs ? this.#lineOf(position) : 0);
    if (runs) {
      reveal(this.#code, position);
      this.#revealLine(this.#linkedLine);
    }
  }

  /** Links the line that is under the mouse or the cursor. The cursor scrolls the other pane too. */
  #follow(view: EditorView, lineAt: (offset: number) => number): void {
    view.contentDOM.addEventListener("mousemove", (event) => {
      const at = view.posAndSideAtCoords(event, false);
      const isAfterCommand = view === this.#code && at.assoc < 0;
      this.#link(lineAt(at.pos - (isAfterCommand ? 1 : 0)));
    });
    view.contentDOM.addEventListener("mouseleave", () => this.#link(0));
    for (const type of ["keyup", "click"]) {
      view.contentDOM.addEventListener(type, () => {
        if (type === "keyup") this.#link(lineAt(view.state.selection.main.head));
        const piece = this.#pieces.find(({ line }) => line === this.#linkedLine);
        if (view === this.#code) this.#revealLine(this.#linkedLine);
        else if (piece?.line) reveal(this.#code, piece.from);
      });
    }
  }

  #link(line: number): void {
    if (line === this.#linkedLine) return;
    this.#linkedLine = line;
    const pieces = this.#pieces.filter((piece) => line > 0 && piece.line === line);
    const linked = { class: "linked" };
    const marks = pieces.map(({ from, to }) => Decoration.mark(linked).range(from, to));
    this.#links.set(this.#code, Decoration.set(marks));
    const lines = pieces.length > 0 ? this.#onLine(line, Decoration.line(linked)) : [];
    this.#links.set(this.#source, Decoration.set(lines));
  }

  #lineOf(command: number): number {
    return this.#pieces.find(({ to }) => command < to)?.line ?? 0;
  }

  /** The text may have lost the line since it was compiled. */
  #onLine(line: number, decoration: Decoration): Range<Decoration>[] {
    const { doc } = this.#source.state;
    return line >= 1 && line <= doc.lines ? [decoration.range(doc.line(line).from)] : [];
  }

  #revealLine(line: number): void {
    if (line > 0) reveal(this.#source, offset(this.#source.state.doc, [line, 0]));
  }
}

function offset(doc: Text, [line, column]: Position): number {
  const { from, to } = doc.line(Math.min(line, doc.lines));
  return Math.min(from + column, to);
}

/** Scrolls the pane alone. CodeMirror's own way would scroll the page too, on a phone. */
function reveal(view: EditorView, at: number): void {
  const { scrollDOM } = view;
  const block = view.lineBlockAt(at);
  const top = block.top + (block.height * (at - block.from)) / (block.length + 1);
  const margin = 2 * view.defaultLineHeight;
  const inView = top - scrollDOM.scrollTop;
  if (inView < margin / 2 || inView > scrollDOM.clientHeight - margin) {
    scrollDOM.scrollTop = top - scrollDOM.clientHeight / 2;
  }
}
