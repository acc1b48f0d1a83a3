import { WRITER_GLOBALS } from '../../../runtime/serialize/globals.ts';
import { contains } from '../../parse/ast.ts';
import { BUILT_INS } from '../../parse/built-ins.ts';
import { DEFAULT_EXPORT } from '../../parse/erase-types.ts';
import { entryOf } from '../../parse/memo.ts';
import { scopeNodeOf } from '../../parse/module.ts';
import type { Code } from '../code.ts';
import type { Declaration } from '../names/declarations.ts';
import type { HandlerName } from '../choice/handlers.ts';
import type { Binding, Selection } from '../choice/selection.ts';

/** Names that the writers' output and the lowering helpers use. */
const KEPT_FREE = [...WRITER_GLOBALS, ...BUILT_INS.keys(), 'Promise', 'WeakMap', 'WeakSet', 'Function', '_$ref'];

/** A carried variable: a declaration, or the source of a value that is read at run time. */
export type Carried = Declaration | string;

/** The names that a site's text declares, and what each use of an outer name becomes. */
export class Names {
  /** By the placeholder that stands for it: each handler whose name is only known at run time. */
  readonly handlers = new Map<string, HandlerName>();
  readonly #spellings = new Map<Carried, string>();
  readonly #names = new Map<Carried, string>();
  readonly #selection: Selection;

  constructor(selection: Selection) {
    this.#selection = selection;
    const uses = new Map<Carried, Code[]>(Array.from(selection.declarations.keys(), (each) => [each, []]));
    for (const use of selection.bindings.values()) {
      const { binding } = use;
      if ('variable' in binding) uses.get(binding)?.push(use);
      else if (binding.kind === 'run-time') entryOf(uses, binding.source, () => []).push(use);
    }

    if (uses.size === 0) return;
    const taken = this.#leftToThePage();
    const nextSuffix = new Map<string, number>();
    for (const [carried, places] of uses) {
      const spelled = places.map(({ node }) => (node.type === 'Identifier' ? node.name : undefined)).find(Boolean);
      const own = typeof carried === 'string' ? /\w+(?="]$)/.exec(carried)?.[0] : carried.variable.name;
      const base = spelled ?? own?.replace(DEFAULT_EXPORT, 'value') ?? 'value';
      // A name is kept as it is spelled, unless it would hide another or be hidden where it is used.
      const isFree = (text: string): boolean =>
        !taken.has(text) &&
        places.every(
          ({ module, node }) => (node.type === 'Identifier' && node.name === text) || !module.lookUp(text, node),
        );
      let name = base;
      while (!isFree(name)) {
        name = `${base}$${entryOf(nextSuffix, base, () => 1)}`;
        nextSuffix.set(base, nextSuffix.get(base)! + 1);
      }
      taken.add(name);
      this.#spellings.set(carried, base);
      this.#names.set(carried, name);
    }
  }

  /** As the text declares it. */
  of(carried: Carried): string {
    return this.#names.get(carried)!;
  }

  /** As the source spells it. */
  spelling(carried: Carried): string {
    return this.#spellings.get(carried)!;
  }

  /** Nothing where the name is left as it is. `within` is the piece of code that has the use. */
  at({ module, node, binding }: Code & { binding: Binding }, within: Code['node']): string | undefined {
    if ('variable' in binding) return this.#names.get(binding);
    if (binding.kind === 'run-time') return this.#names.get(binding.source);
    if (binding.kind === 'identity') return 'Object';
    if (binding.kind !== 'fixed') return this.#placeholderFor(binding);
    // A variable of the function may have the handler's name.
    const hiding = module.lookUp(binding.name, node);
    return hiding && contains(within, scopeNodeOf(hiding)) ? `globalThis.${binding.name}` : binding.name;
  }

  #placeholderFor(handler: Exclude<HandlerName, { kind: 'fixed' }>): string {
    const idOf = (each: HandlerName): unknown =>
      each.kind === 'reserved' ? each.site : each.kind === 'read' && each.source;
    const placeholder =
      [...this.handlers].find(([, each]) => idOf(each) === idOf(handler))?.[0] ?? `$$handler${this.handlers.size}$$`;
    this.handlers.set(placeholder, handler);
    return placeholder;
  }

  #leftToThePage(): Set<string> {
    const { shipped, bindings, declarations } = this.#selection;
    const names = new Set(KEPT_FREE);
    for (const { uses } of shipped.values()) {
      for (const { name } of uses.globals) names.add(name);
      for (const { text } of uses.replacements)
        for (const word of text.replace(/"(\\.|[^"])*"/g, '').match(/[\w$]+/g) ?? []) names.add(word);
      for (const name of uses.names) {
        const binding = bindings.get(name)?.binding;
        if (binding && 'kind' in binding && binding.kind === 'fixed') names.add(binding.name);
        else if (binding ? 'variable' in binding && !declarations.has(binding) : !isReplaced(name))
          names.add(name.name);
      }
    }
    return names;

    function isReplaced(name: Code['node']): boolean {
      return bindings.has(name) || (name.parent.type === 'MemberExpression' && isReplaced(name.parent));
    }
  }
}
