// Finds a module's call sites: its calls of the functions that write text.
import type { ImportDeclaration } from 'acorn';
import { closest, isFunction, type Call, type Node } from '../parse/ast.ts';
import { entryOf, memo } from '../parse/memo.ts';
import type { Module } from '../parse/module.ts';
import { formatsOf, type Format } from './formats.ts';
import { hintBefore, usesOfImport, type Hint } from './imported-calls.ts';

export interface CallSite {
  module: Module;
  call: Call;
  format: Format;
  /** The import that the callee comes from. */
  source: ImportDeclaration;
  /** `@static` or `@runtime`, from a comment right before the call. */
  hint: Hint;
  /** Whether it runs at most once for each instance of its module. */
  runsOnce: boolean;
}

export type Sites = ReadonlyMap<Node, CallSite>;

const found = memo<[Module], Map<boolean, Sites>>(() => new Map());

/** The module's calls of our functions, in source order, found by following each import to its uses. */
export function findSites(module: Module, replace: boolean): Sites {
  return entryOf(found(module), replace, () => search(module, replace));
}

function search(module: Module, replace: boolean): Sites {
  const sites: CallSite[] = [];
  for (const source of module.program.body) {
    if (source.type !== 'ImportDeclaration') continue;
    const formats = formatsOf(String(source.source.value), replace);
    for (const use of formats.length > 0 ? usesOfImport(module, source) : []) {
      const format = formats.find(({ exports }) => exports.includes(use.path));
      if (!format || !('call' in use)) continue;
      const { call } = use;
      sites.push({ module, call, format, source, hint: hintBefore(module, call), runsOnce: runsOnce(module, call) });
    }
  }
  sites.sort((a, b) => a.call.start - b.call.start);
  return new Map(sites.map((site) => [site.call, site]));
}

function runsOnce(module: Module, call: Call): boolean {
  const repeats = (node: Node): boolean => isFunction(node) || /^(For|While|DoWhile|ClassBody)/.test(node.type);
  if (closest(call, repeats)) return false;
  // A component's instance script runs for each instance.
  return (
    !module.blocks ||
    module.blocks.some((block) => block.isShared && block.start <= call.start && call.end <= block.end)
  );
}
