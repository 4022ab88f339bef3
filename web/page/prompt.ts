// The line at which further questions are typed.
import CodeMirror from "codemirror";
import "codemirror/addon/display/placeholder";
import { type Completer, offerCompletions } from "./completion";
import { byId } from "./dom";

export class Prompt {
  private readonly view: CodeMirror.Editor;
  private readonly history: string[] = [];
  private recalled = 0;

  /** `ask` gives whether it took the question. */
  constructor(
    private readonly ask: (text: string) => Promise<boolean>,
    complete: Completer,
  ) {
    this.view = CodeMirror(byId("prompt"), {
      mode: "accrue",
      lineWrapping: true,
      screenReaderLabel: "Question",
      placeholder: "Type a formula, such as result.by_status, and press Enter",
      extraKeys: {
        Tab: false,
        "Shift-Tab": false,
        Enter: () => void this.submit(),
        "Shift-Enter": "newlineAndIndent",
        Up: (view) => (view.getCursor().line === 0 ? this.recall(-1) : CodeMirror.Pass),
        Down: (view) => (view.getCursor().line === view.lastLine() ? this.recall(1) : CodeMirror.Pass),
      },
    });
    offerCompletions(this.view, complete);
  }

  /** As if it had been typed. */
  enter(text: string): void {
    this.view.refresh();
    this.view.setValue(text);
    this.view.focus();
    this.submit();
  }

  private async submit(): Promise<void> {
    const text = this.view.getValue().trim();
    if (text === "") return;
    if (this.history.at(-1) !== text) this.history.push(text);
    this.recalled = this.history.length;
    this.view.setValue("");
    if (!(await this.ask(text)) && this.view.getValue() === "") this.recall(-1);
  }

  private recall(step: number): void {
    const wanted = this.recalled + step;
    if (wanted < 0 || wanted > this.history.length) return;
    this.recalled = wanted;
    this.view.setValue(this.history[wanted] ?? "");
    this.view.execCommand("goDocEnd");
  }
}
