// Hands compiled text to loaders that read a module from disk themselves.
import fs from 'node:fs';

const standIns = new Map<unknown, string>();
let restore: (() => void) | undefined;

/**
 * Has `fs.readFileSync` give `code` for `file`, until the returned function is called. Loaders such as tsx and
 * Playwright's read a module from disk themselves, so this is the one way to come before them.
 */
export function standIn(file: string, code: string): () => void {
  standIns.set(file, code);
  restore ??= patch();
  let isOver = false;
  return () => {
    if (isOver) return;
    isOver = true;
    standIns.delete(file);
    if (standIns.size > 0) return;
    restore?.();
    restore = undefined;
  };
}

export function hasStandIn(file: string): boolean {
  return standIns.has(file);
}

function patch(): () => void {
  const original = fs.readFileSync;
  const patched = ((...args: Parameters<typeof original>) => {
    const [path, options] = args;
    const code = standIns.get(path);
    if (code === undefined) return original(...args);
    return typeof options === 'string' || options?.encoding ? code : Buffer.from(code);
  }) as typeof original;
  fs.readFileSync = patched;
  return () => {
    // If it has been wrapped since, it stays in the chain, where it now does nothing.
    if (fs.readFileSync === patched) fs.readFileSync = original;
  };
}
