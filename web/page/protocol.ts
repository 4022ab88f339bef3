// What the page and its engine say to each other. web/engine has the other side.

/** The page's files are under this folder in the engine. Elsewhere in the page, a path leaves it out. */
export const ROOT = "/accrue/";

export interface Position {
  line: number;
  /** The text of the line up to the position. */
  before: string;
}

export interface Place {
  file: string;
  from: Position;
  to: Position;
}

export interface Finding {
  severity: "error" | "warning";
  message: string;
  hint: string;
  /** As the command prints it. */
  text: string;
  place?: Place;
}

export interface Input {
  name: string;
  /** Its default, as the script writes it. */
  written: string;
  place: Place;
  meaning: string;
}

export interface HelpEntry {
  names: string[];
  usage: string[];
  meaning: string;
  /** The page of the reference, for a word that is not the script's own. */
  topic?: string;
}

export interface Outline {
  inputs: Input[];
  definitions: HelpEntry[];
}

export interface Completions {
  typed: string;
  choices: string[];
}

export interface Ending {
  /** It reached its last statement. */
  finished: boolean;
  failedChecks: number;
  /** Whole paths, as is that of a saved file. */
  read: string[];
  report?: { preview: string; withoutAppendix: string };
}

/** Each request's fields, and its answer. */
export interface Requests {
  run: [{ script: string; settings: Record<string, string> }, Ending];
  ask: [{ text: string }, Ending];
  report: [object, string];
  workbook: [object, null];
  check: [{ script: string }, Finding[]];
  outline: [{ script: string }, Outline | null];
  decode: [{ script: string }, string];
  complete: [{ text: string }, Completions];
  reference: [object, HelpEntry[]];
  test: [{ paths: string[] }, string];
}

/** All the files that a request may see, and the folder in which it works. */
export interface Disk {
  folder: string;
  files: Map<string, string | Blob>;
}

export type ToEngine = { program: WebAssembly.Module } | { request: object; disk?: Disk };

export type News =
  | { kind: "result"; html: string }
  | { kind: "finding"; finding: Finding }
  | { kind: "progress"; label: string; done: number; total: number }
  | { kind: "saved"; path: string; content: Blob };

export type FromEngine =
  | News
  | { kind: "answer"; answer: unknown }
  /** After a crash the engine's memory cannot be trusted. */
  | { kind: "failure"; message: string; crashed?: boolean };
