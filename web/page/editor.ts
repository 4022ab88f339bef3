// The script's editor, with the checker's findings at their places and in a list below.
import CodeMirror from "codemirror";
import "codemirror/addon/comment/comment";
import "codemirror/addon/edit/matchbrackets";
import "codemirror/addon/lint/lint";
import type { Annotation } from "codemirror/addon/lint/lint";
import "./colouring";
import { button, byId, counted, make, withCode } from "./dom";
import { resolved } from "./paths";
import type { Finding, Place, Position } from "./protocol";

function positionOf(position: Position): CodeMirror.Position {
  return CodeMirror.Pos(position.line, position.before.length);
}

export class Editor {
  readonly view: CodeMirror.Editor;
  private path = "";
  /** Each script keeps its own undo and cursor. */
  private readonly documents = new Map<string, CodeMirror.Doc>();
  private marks: Annotation[] = [];

  constructor(edited: (text: string) => void) {
    this.view = CodeMirror(byId("editor"), {
      lineNumbers: true,
      lineWrapping: true,
      matchBrackets: true,
      indentUnit: 2,
      gutters: ["CodeMirror-lint-markers", "CodeMirror-linenumbers"],
      screenReaderLabel: "Script",
      lint: {
        lintOnChange: false,
        tooltips: "gutter",
        getAnnotations: () => this.marks,
      },
      // Tab moves on to the next control, as it does everywhere else in the page.
      extraKeys: { Tab: false, "Shift-Tab": false, "Ctrl-/": "toggleComment", "Cmd-/": "toggleComment" },
    });
    // A long line's later rows are set in, so that they are not read as new statements.
    this.view.on("renderLine", (view, line, element) => {
      const inset = (Math.min(line.text.search(/\S|$/), 8) + 4) * view.defaultCharWidth();
      element.style.textIndent = `-${inset}px`;
      element.style.paddingLeft = `${inset + 4}px`;
    });
    this.view.on("changes", (_, changes) => {
      if (changes.some(({ origin }) => origin !== "load")) edited(this.view.getValue());
    });
  }

  show(path: string, text: string): void {
    const known = this.documents.get(path) ?? CodeMirror.Doc(text, "accrue");
    this.documents.set(path, known);
    if (known !== this.view.getDoc()) this.view.swapDoc(known);
    // As an edit, so that it can be undone.
    if (known.getValue() !== text)
      known.replaceRange(text, CodeMirror.Pos(0, 0), CodeMirror.Pos(known.lineCount()), "load");
    this.path = path;
    this.marks = [];
    this.view.performLint();
    byId("problems").replaceChildren();
    byId("verdict").textContent = "Checking…";
  }

  goTo(place: Place): void {
    this.view.setSelection(positionOf(place.to), positionOf(place.from));
    this.view.scrollIntoView(null, 80);
    this.view.focus();
  }

  /** The messages of the findings that cover a position. */
  messagesAt(at: CodeMirror.Position): string[] {
    const covers = ({ from, to = from }: Annotation): boolean =>
      CodeMirror.cmpPos(from, at) <= 0 && CodeMirror.cmpPos(at, to) <= 0;
    return this.marks.filter(covers).map(({ message = "" }) => message);
  }

  mark(findings: Finding[], visit: (finding: Finding) => void): void {
    const isHere = ({ place }: Finding): boolean =>
      place !== undefined && resolved(place.file, this.path) === this.path;
    this.marks = findings.filter(isHere).flatMap(({ place, severity, message, hint }) => {
      return place ? [{ ...this.visibleRange(place), severity, message: `${message}\n${hint}`.trim() }] : [];
    });
    this.view.performLint();

    const item = (finding: Finding): HTMLElement => {
      const { place, severity, message, hint } = finding;
      const where = place ? `${isHere(finding) ? "Line" : `${place.file}, line`} ${place.from.line + 1}` : "";
      const link = place ? [button(where, () => visit(finding), "quiet")] : [];
      return make(
        "li",
        { className: severity },
        ...link,
        ...withCode(`${severity}: ${message}`),
        make("span", { className: "soft" }, ...withCode(hint)),
      );
    };
    byId("problems").replaceChildren(...findings.map(item));
    const errors = findings.filter(({ severity }) => severity === "error").length;
    byId("verdict").textContent =
      findings.length === 0
        ? "No mistakes found before running"
        : `${counted(errors, "error")}, ${counted(findings.length - errors, "warning")}`;
  }

  /** A mistake such as a missing word has no width, so the character beside it is marked. */
  private visibleRange(place: Place): { from: CodeMirror.Position; to: CodeMirror.Position } {
    const [from, to] = [positionOf(place.from), positionOf(place.to)];
    if (CodeMirror.cmpPos(from, to) < 0) return { from, to };
    const endsLine = from.ch >= (this.view.getLine(from.line) ?? "").length;
    const start = endsLine ? Math.max(0, from.ch - 1) : from.ch;
    return { from: CodeMirror.Pos(from.line, start), to: CodeMirror.Pos(from.line, start + 1) };
  }
}
