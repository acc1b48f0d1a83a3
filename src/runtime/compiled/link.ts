import { pathStep, SerializeError } from '../error.ts';
import { sourceOf } from '../function-text/source.ts';
import { HANDLED_OBJECT } from '../handler/handled-object.ts';
import type { Linker } from '../linker.ts';
import { writeExpression } from '../serialize/serialize.ts';
import { followPath, PRESENCE } from './member.ts';
import type { Plan } from './plan.ts';

/** The members of one outer name that are shipped: finished text, or a stand-in object with more members. */
type Members = string | Map<string, Members>;

let isReadingName = false;

/** Gives a writer the text of the plan's functions, and ships what the ones it asked for need. */
export function createLinker(plan: Plan, keyOf: (fn: object) => string | undefined): Linker {
  const { functions = {}, carried = [], handlers } = plan;
  const needed = new Set<number>();
  const linker: Linker = {
    sourceOf(fn) {
      const key = keyOf(fn);
      if (key === undefined || !Object.hasOwn(functions, key)) return undefined;
      const [text, needs = []] = functions[key];
      for (const index of needs) needed.add(index);
      return text;
    },

    wrap(expression) {
      if (needed.size === 0) return expression;
      const entries = new Map<number, [path: string[], text: string]>();
      // Writing a run-time value may ask for more; a Set's iterator sees what is added.
      for (const index of needed) {
        const [name, path, value] = carried[index];
        entries.set(index, typeof value === 'string' ? [[name, ...path], value] : readNow(name, path, value(), linker));
      }
      needed.clear();
      const names = new Map<string, Members>();
      for (const [, [path, text]] of [...entries].sort(([a], [b]) => a - b)) insert(names, path, text);
      const declarations = Array.from(names, ([name, members]) => `${name}=${write(members)}`);
      return `(()=>{const ${declarations.join(',')};return ${expression}})()`;
    },

    fillNames(text) {
      if (!handlers || isReadingName) return text;
      for (const [placeholder, handler] of Object.entries(handlers)) {
        if (text.includes(placeholder)) text = text.split(placeholder).join(nameOf(handler()));
      }
      return text;
    },
  };
  return linker;
}

/** Handlers may name each other, so no names are filled in while one is being read. */
function nameOf(handler: unknown): string {
  isReadingName = true;
  try {
    const script = String(handler);
    return script.slice('var '.length, script.indexOf('='));
  } finally {
    isReadingName = false;
  }
}

function readNow(name: string, path: string[], root: unknown, linker: Linker): [path: string[], text: string] {
  if (typeof root === 'object' && root !== null && HANDLED_OBJECT in root) return [[name], nameOf(root)];
  const values = followPath(root, path);
  let value = values.pop();
  if (values.length > 0 && typeof value === 'function' && /\bthis\b/.test(sourceOf(value, linker)))
    value = values.pop();
  const followed = path.slice(0, values.length);
  const place = `.${name}${followed.map(pathStep).join('')}`;
  if (followed.length < path.length && isClassMethod(value, path[followed.length])) {
    throw new SerializeError(
      "Cannot carry a method of the program's own class",
      place + pathStep(path[followed.length]),
    );
  }
  return [[name, ...followed], writeExpression(value, linker)];
}

/** An instance is written as plain data, so the page would not have the method. */
function isClassMethod(holder: unknown, key: string): boolean {
  const tag = Object.prototype.toString.call(holder);
  return tag === '[object Object]' && !Object.hasOwn(holder as object, key) && !(key in Object.prototype);
}

function insert(members: Map<string, Members>, [key, ...rest]: string[], text: string): void {
  if (key === PRESENCE) return;
  if (rest.length === 0) return void members.set(key, text);
  const inner = members.get(key) ?? new Map<string, Members>();
  members.set(key, inner);
  // A whole value already holds its members.
  if (typeof inner !== 'string') insert(inner, rest, text);
}

function write(members: Members): string {
  if (typeof members === 'string') return members;
  const writeKey = (key: string): string => (key === '__proto__' ? '["__proto__"]' : writeExpression(key));
  return `{${Array.from(members, ([key, inner]) => `${writeKey(key)}:${write(inner)}`).join(',')}}`;
}
