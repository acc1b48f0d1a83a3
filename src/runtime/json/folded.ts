// Gives a folded `/json` call its text, unless registered types could change it.

export type Arguments = [value: unknown, space?: string | number | null];
type Rewriter = (readArguments: () => Arguments) => string | undefined;

let rewrite: Rewriter | undefined;

/** Called by code that can register types. A program without such code carries nothing of the format. */
export function rewriteFoldedWith(rewriter: Rewriter): void {
  rewrite = rewriter;
}

/** The text that was written at build time, unless the program has registered types since. */
export function foldedJson(text: string, readArguments: () => Arguments): string {
  return rewrite?.(readArguments) ?? text;
}
