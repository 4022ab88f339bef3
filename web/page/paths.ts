// Paths of the page's files. A folder ends with "/", and the top one is "".

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function isScript(path: string): boolean {
  return path.toLowerCase().endsWith(".plan");
}

/** The manual's examples name the plans as if they stood beside them. */
export function isFromManual(path: string): boolean {
  return path.startsWith("manual/");
}

/** The file that a message calls `name`, in a run of `script`. */
export function resolved(name: string, script: string): string {
  if (isFromManual(script) && name.startsWith("plans/")) return name;
  const parts: string[] = [];
  for (const part of (folderOf(script) + name).split("/")) {
    if (part === "..") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}
