// What web/pack put in the page: the engine, the examples and the manual.
import { byId } from "./dom";

export interface Contents {
  /** The examples' scripts and data, by path. */
  samples: Record<string, string>;
  /** The scripts that the list offers, under their headings. */
  groups: { title: string; scripts: string[] }[];
  pages: Record<string, { title: string; html: string }>;
  newScript: string;
  reportStyle: string;
}

export const contents: Contents = JSON.parse(byId("contents").textContent);
export const samples: ReadonlyMap<string, string> = new Map(Object.entries(contents.samples));

let program: Promise<WebAssembly.Module> | undefined;
let script: string | undefined;

async function compiled(): Promise<WebAssembly.Module> {
  const letters = atob(byId("engine-program").textContent);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < letters.length; i++) bytes[i] = letters.charCodeAt(i);
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/** Compiled once, for every worker. */
export function engineProgram(): Promise<WebAssembly.Module> {
  program ??= compiled();
  return program;
}

export function workerScript(): string {
  script ??= URL.createObjectURL(new Blob([byId("engine-worker").textContent], { type: "text/javascript" }));
  return script;
}
