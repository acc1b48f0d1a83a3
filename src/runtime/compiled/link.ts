// Puts a plan's functions together with what they need.
import { escapeCode } from '../function-text/escape.ts';
import type { PortableText } from '../function-text/forward.ts';
import { toExpression } from '../function-text/method.ts';
import { signatureOf } from '../function-text/signature.ts';
import { sourceOf } from '../function-text/source.ts';
import type { Linker } from '../linker.ts';
import { digestOf, primitivesOf } from './digest.ts';
import { fillNames } from './handler-names.ts';
import { readersOf } from './marks.ts';
import type { Plan, Reference } from './plan.ts';
import { Prewritten } from './prewritten.ts';
import { addValue, writeMembers, type Members } from './run-time-values.ts';

type KeyOf = (fn: object) => string | undefined;

/** Gives a writer the text of the plan's functions, and ships what the ones it asked for need. */
export function createLinker(plan: Plan, keyOf: KeyOf, args: unknown[] = []): Linker {
  const { functions = {}, references } = plan;
  const written = new Set<number>();
  const linker: Linker = {
    sourceOf(fn) {
      const path = linker.referenceTo?.(fn);
      if (path !== undefined) return `(${path})`;
      const key = keyOf(fn);
      if (key === undefined || !Object.hasOwn(functions, key)) return undefined;
      const own = plan.values && planOfClosure(plan, fn);
      if (own) return `(${standalone(createLinker(own, keyOf), fn)})`;
      const [text, group] = functions[key];
      written.add(group);
      return text;
    },

    wrap(expression) {
      const prelude = written.size > 0 ? preludeFor(plan, written, linker) : '';
      written.clear();
      return prelude ? `(()=>{${plan.strict ? '"use strict";' : ''}${prelude}return ${expression}})()` : expression;
    },

    fillNames: (text) => fillNames(text, plan.handlers),
  };

  if (references) {
    const objects = new Map(references.map((reference) => [objectAt(args, reference), reference]));
    linker.referenceTo = (object) => {
      const [, text, group, digest] = objects.get(object) ?? [];
      if (text === undefined || (digest !== undefined && digest !== digestOf(primitivesOf(object)))) return undefined;
      written.add(group!);
      return text;
    };
  }
  if (plan.prewritten) {
    const { referenceTo } = linker;
    linker.referenceTo = (object) => (object instanceof Prewritten ? object.text : referenceTo?.(object));
  }
  return linker;
}

/** An expression for a function that needs nothing around it. */
export function standalone(linker: Linker, fn: object): string {
  return linker.fillNames(linker.wrap(toExpression(escapeCode(sourceOf(fn, linker)))));
}

/** The same, with what it takes to make that a function expression. */
export function portableText(linker: Linker, fn: object): PortableText {
  const source = escapeCode(sourceOf(fn, linker));
  const expression = toExpression(source);
  const text = linker.wrap(expression);
  const signature = signatureOf(source, expression, text);
  return signature ? [linker.fillNames(text), signature] : [linker.fillNames(text)];
}

function preludeFor({ prelude = [], values = [] }: Plan, written: Set<number>, linker: Linker): string {
  const isWritten = (groups: number[] = []): boolean => groups.some((group) => written.has(group));
  const read = new Map<string, Members>();
  // Writing a value may ask for more functions, which may need more values.
  for (let waiting = values, due; (due = waiting.find(([, , , when]) => isWritten(when)));) {
    const [target, path, value] = due;
    waiting = waiting.filter((other) => other[0] !== target || other[1] !== path);
    addValue(read, target, path, value(), linker);
  }
  let text = '';
  for (const [part, when, unless] of prelude) if (isWritten(when) && !isWritten(unless)) text += part;
  for (const [target, members] of read) {
    const assignment = `${target}=${writeMembers(members)};`;
    text = target.includes('[') ? text + assignment : `const ${assignment}${text}`;
  }
  return text;
}

/** A function from an earlier turn of a loop has its own variables, and so a plan of its own that reads those. */
function planOfClosure(plan: Plan, fn: object): Plan | undefined {
  const readers = readersOf(fn);
  const values = plan.values!;
  if (!readers || values.every(([target, , read]) => !readers[target] || Object.is(readers[target](), read())))
    return undefined;
  return { ...plan, values: values.map(([target, path, read, when]) => [target, path, readers[target] ?? read, when]) };
}

function objectAt(args: unknown[], [path]: Reference): unknown {
  return path.reduce<unknown>((holder, key) => Object.getOwnPropertyDescriptor(Object(holder), key)?.value, args);
}
