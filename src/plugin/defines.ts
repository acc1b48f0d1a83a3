// Works out the defined names for page text, from the bundler's and the option's.
import { parseExpressionAt, type Expression, type ObjectExpression } from 'acorn';
import type { Defines } from '../compiler/context.ts';

/** What a bundler or framework is set to replace. */
export interface BundlerDefines {
  /** Source text by name. A later entry outranks an earlier one. */
  entries?: [name: string, source: string][];
  /** For `process.env.NODE_ENV`, where the entries lack it. Server builds leave it to run time, which a page cannot. */
  nodeEnv?: string;
  /** The keys of the environment that the tool shows to browsers: by their start, and by name. */
  publicPrefixes?: string[];
  publicKeys?: string[];
}

const WORD = String.raw`[$_\p{ID_Start}][$\p{ID_Continue}]*`;
const NAME = new RegExp(String.raw`^(typeof )?${WORD}(\.${WORD})*$`, 'u');
const ENVIRONMENT_KEY = /^(?:process|import\.meta)\.env\.([^.]+)/;
const ALWAYS_PUBLIC = ['NODE_ENV', 'MODE', 'BASE_URL', 'DEV', 'PROD', 'SSR'];

/** How frameworks tell their builds apart, with the value in the browser's build. */
const BROWSER_SIDE: [name: RegExp, source: string][] = [
  [/^(process|import\.meta)\.(browser|client)$/, 'true'],
  [/^(process|import\.meta)\.(server|nitro|prerender)$/, 'false'],
  [/^(process|import\.meta)\.env\.SSR$/, 'false'],
  [/^process\.env\.NEXT_RUNTIME$/, '""'],
];

/** Server builds define these away. A page or a worker knows best whether it has them. */
const PAGE_GLOBAL =
  /^(typeof )?(globalThis\.)?(window|self|document|navigator|location|history|localStorage|sessionStorage|XMLHttpRequest)$/;
const ABSENT = /^(undefined|void 0|null|false|\{\s*\})$/;

export const isDefinable = (name: string): boolean => NAME.test(name);

function parseExpression(source: string): Expression | undefined {
  try {
    const node = parseExpressionAt(source, 0, { ecmaVersion: 'latest', sourceType: 'module', preserveParens: true });
    return source.slice(node.end).trim() === '' ? node : undefined;
  } catch {
    return undefined;
  }
}

export const isExpression = (source: string): boolean => parseExpression(source) !== undefined;

/** The names for text that goes to the page: the bundler's as a browser's build has them, and the option's on top. */
export function createDefines(option: { define: Record<string, string> }, bundler: BundlerDefines = {}): Defines {
  const {
    entries = [],
    nodeEnv = process.env.NODE_ENV || 'production',
    publicPrefixes = [],
    publicKeys = [],
  } = bundler;
  // What is malformed is for the bundler to report, and only where it is used.
  const own = withMembers(entries.filter(([name, source]) => isDefinable(name) && isExpression(source)));
  const given = withMembers(Object.entries(option.define));
  const values = new Map([['process.env.NODE_ENV', JSON.stringify(nodeEnv)], ...own.flatMap(forBrowser), ...given]);
  for (const name of ['process', 'process.env', 'import.meta.env']) {
    const source = values.get(name);
    const members = membersAsJson(values, name);
    const isWhole = source === undefined ? name === 'import.meta.env' && members !== '{}' : objectIn(source);
    if (isWhole) values.set(name, members);
  }

  const named = given.flatMap(([name]) => ENVIRONMENT_KEY.exec(name)?.[1] ?? []);
  const keys = new Set([...ALWAYS_PUBLIC, 'NEXT_RUNTIME', ...publicKeys, ...named]);
  return { values, isPublic: (key) => keys.has(key) || publicPrefixes.some((prefix) => key.startsWith(prefix)) };
}

function forBrowser([name, source]: [string, string]): [string, string][] {
  const isPageGlobal = PAGE_GLOBAL.test(name) && (name.startsWith('typeof ') || ABSENT.test(source.trim()));
  // A name that is defined as itself is thereby left to run time.
  if (isPageGlobal || source === name) return [];
  return [[name, BROWSER_SIDE.find(([pattern]) => pattern.test(name))?.[1] ?? source]];
}

/** Adds an entry for each key of an environment that is defined as one object, so that one key can ship alone. */
function withMembers(entries: [string, string][]): [string, string][] {
  const members = entries.flatMap(([name, source]) => {
    const node = /^(process|process\.env|import\.meta\.env)$/.test(name) && objectIn(source);
    if (!node) return [];
    return node.properties.flatMap((property): [string, string][] => {
      if (property.type !== 'Property' || property.computed || property.method || property.kind !== 'init') return [];
      const { key, value } = property;
      const member = `${name}.${key.type === 'Identifier' ? key.name : key.type === 'Literal' ? key.value : ''}`;
      return isDefinable(member) ? [[member, source.slice(value.start, value.end)]] : [];
    });
  });
  return members.length > 0 ? [...withMembers(members), ...entries] : entries;
}

function objectIn(source: string): ObjectExpression | undefined {
  let node = parseExpression(source);
  while (node?.type === 'ParenthesizedExpression') node = node.expression;
  return node?.type === 'ObjectExpression' ? node : undefined;
}

/**
 * An object as JSON, from which the compiler can leave out what is private. A member that is not data is defined only
 * by its own name, and so is the environment of `process`.
 */
function membersAsJson(values: Map<string, string>, holder: string): string {
  const keys = [...values.keys()]
    .filter((name) => name.startsWith(`${holder}.`) && name !== 'process.env')
    .map((name) => name.slice(holder.length + 1))
    .filter((key) => !key.includes('.'));
  return JSON.stringify(Object.fromEntries(keys.sort().map((key) => [key, dataOf(values.get(`${holder}.${key}`)!)])));
}

function dataOf(source: string): unknown {
  try {
    return JSON.parse(source);
  } catch {
    const node = parseExpression(source);
    return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
  }
}

/** Whether code may use a defined name. Only its first part must be spelled, as in `const { API } = process.env`. */
export function mayUse(code: string, name: string): boolean {
  const [first] = /^import\.meta|^[^.]+/.exec(name.replace(/^typeof /, ''))!;
  return code.includes(first);
}

/** Defined names that are gathered only for a module that looks at them. */
export class LazyDefines implements Defines {
  readonly #gather: () => Defines;
  #defines: Defines | undefined;

  constructor(gather: () => Defines) {
    this.#gather = gather;
  }

  get wereRead(): boolean {
    return this.#defines !== undefined;
  }

  get values(): Defines['values'] {
    return (this.#defines ??= this.#gather()).values;
  }

  isPublic(key: string): boolean {
    return (this.#defines ??= this.#gather()).isPublic(key);
  }
}
