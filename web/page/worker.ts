// Runs the engine off the page's thread, one request at a time, on files that exist only in memory.
import { folderOf, isFromManual, nameOf } from "./paths";
import { type Disk, type FromEngine, ROOT, type ToEngine } from "./protocol";

interface Files {
  chdir(path: string): void;
  isDir(mode: number): boolean;
  lstat(path: string): { mode: number };
  mkdirTree(path: string): void;
  readdir(path: string): string[];
  readFile(path: string): Uint8Array<ArrayBuffer>;
  rmdir(path: string): void;
  symlink(target: string, link: string): void;
  unlink(path: string): void;
  writeFile(path: string, content: string | Uint8Array, options?: { canOwn: boolean }): void;
}

interface Program {
  FS: Files;
  _accrue_serve(): void;
}

/** Emscripten writes this, and web/pack puts it ahead of this file. */
declare function createEngine(options: {
  instantiateWasm(imports: WebAssembly.Imports, ready: (instance: WebAssembly.Instance) => void): object;
  listen(json: string): void;
  printErr(text: string): void;
}): Promise<Program>;

class Unreadable extends Error {}

let starting: Promise<Program>;
let program: Program;
let queue = Promise.resolve();
/** Files that were saved outside the folder that is laid afresh for each run. */
const strays = new Set<string>();

function send(message: FromEngine): void {
  postMessage(message);
}

function listen(json: string): void {
  const message: FromEngine = JSON.parse(json);
  if (message.kind === "saved") {
    message.content = new Blob([program.FS.readFile(message.path)]);
    if (!message.path.startsWith(ROOT)) strays.add(message.path);
  }
  send(message);
}

function remove(files: Files, path: string): void {
  if (files.isDir(files.lstat(path).mode)) {
    for (const name of files.readdir(path)) {
      if (name !== "." && name !== "..") remove(files, `${path}/${name}`);
    }
    files.rmdir(path);
  } else {
    files.unlink(path);
  }
}

/** A file is read afresh for each run, so that one that has been edited since is never valued as it was. */
async function bytesOf(content: Blob, path: string): Promise<Uint8Array> {
  try {
    return new Uint8Array(await content.arrayBuffer());
  } catch (fault) {
    const name = nameOf(path);
    throw new Unreadable(
      fault instanceof RangeError
        ? `${name} is too big for this browser's memory. Remove it from the files.`
        : `${name} has been changed or moved since you added it. Add it again, or remove it from the files.`,
    );
  }
}

async function lay(files: Files, disk: Disk): Promise<void> {
  files.chdir("/");
  files.mkdirTree(ROOT);
  for (const path of [ROOT.slice(0, -1), ...strays]) remove(files, path);
  strays.clear();
  for (const [path, content] of disk.files) {
    files.mkdirTree(ROOT + folderOf(path));
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : await bytesOf(content, path);
    files.writeFile(ROOT + path, bytes, { canOwn: true });
  }
  files.mkdirTree(ROOT + disk.folder);
  files.chdir(ROOT + disk.folder);
  if (isFromManual(disk.folder)) files.symlink(`${ROOT}plans`, "plans");
}

function explained(fault: unknown): string {
  if (fault instanceof Unreadable) return fault.message;
  const text = fault instanceof Error ? fault.message : JSON.stringify(fault);
  if (/call stack|too much recursion/i.test(text)) {
    return "the script is nested deeper than this browser allows. Does each recursion have a case that ends it?";
  }
  if (/memory|allocation/i.test(text)) return "the browser has not enough memory to go on. Use fewer rows or trials.";
  return `the engine stopped unexpectedly (${text}).`;
}

async function serve(request: object, disk?: Disk): Promise<void> {
  try {
    program = await starting;
    if (disk) await lay(program.FS, disk);
    program.FS.writeFile("/request.json", new TextEncoder().encode(JSON.stringify(request)));
    program._accrue_serve();
  } catch (fault) {
    send({ kind: "failure", message: explained(fault), crashed: true });
  }
}

addEventListener("message", ({ data }: MessageEvent<ToEngine>) => {
  if ("request" in data) {
    queue = queue.then(() => serve(data.request, data.disk));
    return;
  }
  starting = new Promise((started, failed) => {
    createEngine({
      instantiateWasm(imports, ready) {
        WebAssembly.instantiate(data.program, imports).then(ready, failed);
        return {};
      },
      listen,
      // A failure is told to the page, where the user can see it.
      printErr: () => undefined,
    }).then(started, failed);
  });
});
