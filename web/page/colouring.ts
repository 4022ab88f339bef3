// Colours a script in CodeMirror by the TextMate grammar that other editors use, so that there is one list of words.
import CodeMirror from "codemirror";
import grammar from "../../editors/vscode/syntaxes/accrue.tmLanguage.json";

interface Rule {
  name?: string;
  match?: string;
  captures?: Record<string, { name: string } | undefined>;
  begin?: string;
  end?: string;
  patterns?: Rule[];
  include?: string;
}

interface State {
  /** The text and the braces that are open, outermost first. None goes past the end of its line. */
  open: Rule[];
  /** Tokens that the last match left to be given, each with its end. */
  waiting: [number, string | null][];
}

const STYLES: [string, string][] = [
  ["comment", "comment"],
  ["string", "string"],
  ["invalid", "error"],
  ["constant.character", "string-2"],
  ["constant", "number"],
  ["keyword.operator.accrue", "operator"],
  ["keyword", "keyword"],
  ["storage", "keyword"],
  ["support", "property"],
  ["variable.parameter", "attribute"],
  ["variable.language", "variable-2"],
  ["variable.other.constant", "def"],
  ["entity.name.type", "def"],
  ["entity", "builtin"],
];

const patterns = new Map<string, RegExp>();

function matchAt(pattern: string, line: string, at: number): RegExpExecArray | null {
  const compiled = patterns.get(pattern) ?? new RegExp(pattern, "dy");
  patterns.set(pattern, compiled);
  compiled.lastIndex = at;
  return compiled.exec(line);
}

function styleOf(scope?: string): string | null {
  return STYLES.find(([start]) => scope?.startsWith(start))?.[1] ?? null;
}

function rulesIn(rules: Rule[]): Rule[] {
  return rules.flatMap((rule): Rule | Rule[] => {
    if (rule.include === "$self") return grammar.patterns;
    return rule.include ? grammar.repository.braces : rule;
  });
}

/** Fills `state.waiting` with at least one token. */
function scan(line: string, at: number, state: State): void {
  const inside = state.open.at(-1);
  const end = inside?.end && matchAt(inside.end, line, at);
  if (end) {
    state.waiting.push([at + end[0].length, styleOf(state.open.pop()?.name)]);
    return;
  }
  for (const rule of rulesIn(inside?.patterns ?? grammar.patterns)) {
    const found = matchAt(rule.match ?? rule.begin ?? "", line, at);
    if (!found) continue;
    if (rule.begin) state.open.push(rule);
    for (const [group, capture] of Object.entries(rule.captures ?? {})) {
      const span = found.indices?.[Number(group)];
      if (span) state.waiting.push([span[0], null], [span[1], styleOf(capture?.name)]);
    }
    state.waiting.push([at + found[0].length, styleOf(rule.name)]);
    return;
  }
  state.waiting.push([at + 1, styleOf(inside?.name)]);
}

CodeMirror.defineMode("accrue", () => ({
  lineComment: "#",
  startState: (): State => ({ open: [], waiting: [] }),
  token(stream: CodeMirror.StringStream, state: State): string | null {
    if (stream.sol()) Object.assign(state, { open: [], waiting: [] });
    for (;;) {
      if (state.waiting.length === 0) scan(stream.string, stream.pos, state);
      const [end, style] = state.waiting.shift() ?? [0, null];
      if (end <= stream.pos) continue;
      stream.pos = end;
      return style;
    }
  },
}));
