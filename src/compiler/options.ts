/** The options that decide what a file compiles to. */
export interface CompileOptions {
  /** Imports of the five replaced packages resolve to this package's entries, and are compiled like them. */
  replace: boolean;
  /** Which outer names go into function text: static ones, run-time values too, or none. */
  carry: 'static' | 'all' | false;
  /** Names that the page provides: never carried, never reported. */
  globals: string[];
  /** Names and their source text, as in esbuild. They are added to the bundler's own, in text for the page. */
  define: Record<string, string>;
  /** Callees as spelled, such as `'page.evaluate'`. Functions passed to them are treated as `portable`. */
  wrappers: string[];
  /** Minify function text. */
  minify: boolean;
  /** Lower function text to these engines or ECMAScript versions, such as `'es2018'` or `['chrome80', 'safari13']`. */
  target: string | string[] | undefined;
  /** Warnings fail the build. */
  strict: boolean;
  /** Milliseconds for one evaluation. */
  timeout: number;
  /** Megabytes of heap, and of buffers, for one evaluation. */
  maxMemoryMb: number;
  /** How many bytes longer than the call's source its folded text may be. */
  maxInlineBytes: number;
}
