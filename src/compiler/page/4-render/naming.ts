// The names that a site's text declares, and what each use of a free name becomes.
import { WRITER_GLOBALS } from '../../../runtime/serialize/globals.ts';
import { BUILT_INS } from '../../parse/built-ins.ts';
import { contains } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import { scopeNodeOf } from '../../parse/module.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { HandlerName } from '../3-slice/handlers.ts';
import type { Selection } from '../3-slice/selection.ts';
import type { Slice } from '../3-slice/slice.ts';

/** The variable that holds the packages' bundle. */
export const PACKAGES = '_$p';

/** Names that the writers' output and the lowering helpers use. */
const KEPT_FREE = new Set([
  ...WRITER_GLOBALS,
  ...BUILT_INS.keys(),
  'Promise',
  'WeakMap',
  'WeakSet',
  'Function',
  '_$ref',
  PACKAGES,
]);

/** A carried variable: a declaration, or the source of a value that is read at run time. */
export type CarriedVariable = Declaration | string;

type Use = NonNullable<ReturnType<Selection['substitutes']['get']>>;

/** Whether `name` would mean a variable of the code itself, if it were written at this use. */
function isHiddenAt({ module, node, within }: Use, name: string): boolean {
  const variable = node.type === 'Identifier' && node.name === name ? undefined : module.lookUp(name, node);
  return variable !== undefined && variable.scope.type !== 'module' && contains(within, scopeNodeOf(variable));
}

export class Names {
  /** By the placeholder that stands for it: each handler whose name is only known at run time. */
  readonly handlers = new Map<string, HandlerName>();
  readonly #spellings = new Map<CarriedVariable, string>();
  readonly #names = new Map<CarriedVariable, string>();

  constructor({ selection, decisions, packages }: Slice) {
    const uses = new Map<CarriedVariable, Use[]>(Array.from(selection.declarations.keys(), (each) => [each, []]));
    for (const use of selection.substitutes.values()) {
      const { substitute } = use;
      if ('variable' in substitute) uses.get(substitute)?.push(use);
      else if (substitute.kind === 'run-time') entryOf(uses, substitute.source, () => []).push(use);
    }
    if (uses.size === 0) return;
    const taken = leftToThePage(selection);
    const nextSuffix = new Map<string, number>();
    for (const [carried, places] of uses) {
      const authored = places.find(
        ({ module, node }) => node.type === 'Identifier' && !decisions.program.sources.isFlat(module),
      );
      const own = typeof carried === 'string' ? (/[\w$]+(?=("])?$)/.exec(carried)?.[0] ?? 'value') : carried.name;
      const base = authored ? authored.module.textOf(authored.node) : own;
      this.#spellings.set(carried, base);
      const live =
        typeof carried === 'string'
          ? undefined
          : packages.exports.get(carried)?.find(({ keys, isLive }) => keys.length === 0 && isLive);
      // A name is kept as it is spelled, unless it would hide another or be hidden where it is used.
      let name = base;
      while (!live && (KEPT_FREE.has(name) || taken.has(name) || places.some((use) => isHiddenAt(use, name)))) {
        name = `${base}$${entryOf(nextSuffix, base, () => 1)}`;
        nextSuffix.set(base, nextSuffix.get(base)! + 1);
      }
      if (!live) taken.add(name);
      this.#names.set(carried, live ? `${PACKAGES}[${live.index}]` : name);
    }
  }

  /** As the text declares it. An export that its package assigns to has no variable, and is read from the bundle. */
  of(carried: CarriedVariable): string {
    return this.#names.get(carried)!;
  }

  /** As the source spells it. */
  spelling(carried: CarriedVariable): string {
    return this.#spellings.get(carried)!;
  }

  /** Nothing where the name is left as it is. */
  at(use: Use): string | undefined {
    const { substitute } = use;
    if ('variable' in substitute) return this.#names.get(substitute);
    if (substitute.kind === 'run-time') return this.#names.get(substitute.source);
    if (substitute.kind === 'text') return substitute.text;
    if (substitute.kind !== 'fixed') return this.#placeholderFor(substitute);
    // A variable of the function may have the handler's name.
    return isHiddenAt(use, substitute.name) ? `globalThis.${substitute.name}` : substitute.name;
  }

  #placeholderFor(handler: Exclude<HandlerName, { kind: 'fixed' }>): string {
    const idOf = (each: HandlerName): unknown =>
      each.kind === 'reserved' ? each.site : each.kind === 'read' && each.source;
    const placeholder =
      [...this.handlers].find(([, each]) => idOf(each) === idOf(handler))?.[0] ?? `$$handler${this.handlers.size}$$`;
    this.handlers.set(placeholder, handler);
    return placeholder;
  }
}

/** The names that the text uses and does not declare. */
function leftToThePage({ shipped, substitutes, declarations }: Selection): Set<string> {
  const names = new Set<string>();
  const addWords = (text: string): void =>
    text
      .replace(/"(\\.|[^"])*"/g, '')
      .match(/[\w$]+/g)
      ?.forEach((word) => names.add(word));
  for (const { uses } of shipped.values()) {
    for (const { name } of uses.globals) names.add(name);
    for (const { text } of uses.replacements) addWords(text);
    for (const { node, use, declaration, ownCall } of uses.references) {
      const substitute = substitutes.get(use)?.substitute;
      if (!substitute || 'variable' in substitute) {
        if (!ownCall && !declarations.has(declaration)) names.add(node.name);
      } else if (substitute.kind === 'fixed') names.add(substitute.name);
      else if (substitute.kind === 'text') addWords(substitute.text);
    }
  }
  return names;
}
