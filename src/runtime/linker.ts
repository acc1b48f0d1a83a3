// The interface between compiled call sites and the writers.

/** How a compiled call site gives a writer the authored text of its functions. */
export interface Linker {
  /**
   * The text of `fn` in any form that `Function.prototype.toString` gives, or an expression that starts with `(`.
   * `undefined` where the plugin did not see the function. Asked only for functions that are written out.
   */
  sourceOf(fn: object): string | undefined;
  /**
   * An expression to write in place of an object, or `undefined` to write the object out. Asked after `toJSON`, for
   * each object below the root and each argument of a script, but not for functions and never with `isJSON`.
   */
  referenceTo?(object: object): string | undefined;
  /** Surrounds a finished expression with the outer names that the functions asked for since the last call use. */
  wrap(expression: string): string;
  /** Fills in the page names of other handlers, which may not exist until the text is printed. */
  fillNames(text: string): string;
}
