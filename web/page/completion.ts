// Offers words as one types in the editor or at the prompt.
import CodeMirror from "codemirror";
import "codemirror/addon/hint/show-hint";
import type { Completions } from "./protocol";

/** For the text before the cursor. */
export type Completer = (text: string) => Promise<Completions>;

export function offerCompletions(view: CodeMirror.Editor, complete: Completer): void {
  const hint = async (): Promise<CodeMirror.Hints> => {
    const to = view.getCursor();
    const { typed, choices } = await complete(view.getRange(CodeMirror.Pos(0, 0), to));
    // Enter after a whole word must start a new line, and not put a longer word in its place.
    const list = choices.includes(typed) || CodeMirror.cmpPos(to, view.getCursor()) !== 0 ? [] : choices;
    return { from: CodeMirror.Pos(to.line, to.ch - typed.length), to, list };
  };
  const show = (): void => view.showHint({ hint, completeSingle: false, closeCharacters: /[()[\]{};:>,]/ });
  view.addKeyMap({ "Ctrl-Space": show });
  view.on("inputRead", (_, change) => {
    if (view.state.completionActive || change.origin !== "+input") return;
    const { line, ch } = view.getCursor();
    if (/(\b[A-Za-z]\w\w|[A-Za-z]\.|\(")$/.test(view.getLine(line).slice(0, ch))) show();
  });
}
