// The plugin's options: their types, defaults and checks.
import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import type { Site } from '../compiler/compile.ts';
import type { CompileOptions } from '../compiler/options.ts';
import { PACKAGE } from '../compiler/sites/formats.ts';
import type { AutoImports } from '../compiler/parse/auto-imports.ts';
import { canLoadOxc } from '../compiler/parse/oxc.ts';
import { transpile } from '../compiler/parse/transpile.ts';
import { isDefinable, isExpression } from './defines.ts';

/** Globs, which are relative to the project's root unless they start with `**`, and regular expressions. */
export type Patterns = string | RegExp | (string | RegExp)[];

export interface Options extends Partial<CompileOptions> {
  /** Which files are looked at. By default: JS, TS, JSX, Vue, Svelte and Astro files. */
  include?: Patterns;
  /** Which files are not. By default: those in `node_modules`. */
  exclude?: Patterns;
  /** A path for a JSON report, or a function that is given the sites. */
  report?: string | ((sites: Site[]) => unknown);
}

export type Settings = Options &
  CompileOptions & {
    /** No option: it comes from the framework. */
    autoImports?: () => Promise<AutoImports>;
  };

const DEFAULTS: CompileOptions = {
  replace: false,
  carry: 'static',
  globals: [],
  define: {},
  wrappers: [],
  minify: false,
  target: undefined,
  strict: false,
  timeout: 2000,
  maxMemoryMb: 512,
  maxInlineBytes: 2 ** 20,
};

type Rule = [expected: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isPattern = (value: unknown): boolean => isText(value) || value instanceof RegExp;
const oneOrMore =
  (accepts: Rule[1]): Rule[1] =>
  (value) =>
    Array.isArray(value) ? value.every(accepts) : accepts(value);

const CALLEE = /^#?[$\p{ID_Continue}]+(\.#?[$\p{ID_Continue}]+)*$/u;

const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
const PATTERNS: Rule = ['a glob, a RegExp, or an array of them', oneOrMore(isPattern)];
const AMOUNT: Rule = [
  'a number from 1 to 2147483647',
  (value) => typeof value === 'number' && value >= 1 && value < 2 ** 31,
];

const RULES: Record<keyof Options, Rule> = {
  include: PATTERNS,
  exclude: PATTERNS,
  replace: FLAG,
  carry: ["'static', 'all' or false", (value) => value === 'static' || value === 'all' || value === false],
  globals: ['an array of names', (value) => Array.isArray(value) && value.every(isText)],
  define: [
    'an object of names and their source text',
    (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  ],
  wrappers: [
    "an array of callees, such as 'page.evaluate'",
    (value) => Array.isArray(value) && value.every((callee) => isText(callee) && CALLEE.test(callee)),
  ],
  minify: FLAG,
  target: [
    "a target from 'es2015' up, an engine such as 'chrome80', or an array of them",
    (value) =>
      oneOrMore(isText)(value) && (!canLoadOxc() || transpile('', false, value as string).problems.length === 0),
  ],
  strict: FLAG,
  report: ['a path or a function', (value) => isText(value) || typeof value === 'function'],
  timeout: AMOUNT,
  maxMemoryMb: AMOUNT,
  maxInlineBytes: ['a number, 0 or more', (value) => typeof value === 'number' && value >= 0],
};

function checkDefine([name, source]: [string, unknown]): void {
  if (!isDefinable(name)) {
    throw new TypeError(
      `[${PACKAGE}] The option \`define\` has the key ${inspect(name)}. A key must be a name such as __DEV__ or process.env.API, with or without \`typeof\` before it.`,
    );
  }
  // The value is not shown: it may be a secret.
  if (typeof source !== 'string' || !isExpression(source)) {
    throw new TypeError(
      `[${PACKAGE}] In the option \`define\`, the value of \`${name}\` must be a string that holds one JavaScript expression. To define data, pass it through JSON.stringify.`,
    );
  }
}

/** Checks the user's options and fills in the defaults. */
export function resolveOptions(options: Options = {}): Settings {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError(`[${PACKAGE}] The options must be an object, not ${inspect(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      throw new TypeError(`[${PACKAGE}] Unknown option \`${name}\`. The options are ${Object.keys(RULES).join(', ')}.`);
    }
    const [expected, accepts] = RULES[name as keyof Options];
    if (value !== undefined && !accepts(value)) {
      throw new TypeError(`[${PACKAGE}] The option \`${name}\` must be ${expected}, not ${inspect(value)}.`);
    }
  }
  Object.entries(options.define ?? {}).forEach(checkDefine);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}

/** A short text that changes when the settings do, for a bundler's cache. */
export function fingerprint(settings: unknown): string {
  const text = inspect(settings, { depth: null, maxArrayLength: null, maxStringLength: null });
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}
