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
    const list = CodeMirror.cmpPos(to, view.getCursor()) === 0 ? choices : [];
    const isWhole = list.length === 1 && list[0] === typed;
    return { from: CodeMirror.Pos(to.line, to.ch - typed.length), to, list: isWhole ? [] : list };
  };
  // Unless the list was asked for or moved in, Enter ends the line. It must not turn `sal` into `salary` unseen.
  const show = (wasAsked: boolean): void => {
    let isChosen = wasAsked;
    type Key = (view: CodeMirror.Editor, list: CodeMirror.CompletionHandle) => unknown;
    const move =
      (step: number): Key =>
      (_, list) => {
        list.moveFocus(step, false);
        isChosen = true;
      };
    const enter: Key = (_, list) => {
      if (isChosen) return list.pick();
      list.close();
      return CodeMirror.Pass;
    };
    const extraKeys = { Up: move(-1), Down: move(1), Enter: enter };
    view.showHint({ hint, completeSingle: false, closeCharacters: /[()[\]{};:>,]/, extraKeys });
  };
  view.addKeyMap({ "Ctrl-Space": () => show(true) });
  view.on("inputRead", (_, change) => {
    if (view.state.completionActive || change.origin !== "+input") return;
    const { line, ch } = view.getCursor();
    if (/(\b[A-Za-z]\w\w|[A-Za-z]\.|\(")$/.test(view.getLine(line).slice(0, ch))) show(false);
  });
}
