// Calls that give a function a text of its own, and go on to return or use that function.
import { closest, isFunction, keyOf, walk, type Node, type NodeOf } from '../parse/ast.ts';
import { entryOf, memo } from '../parse/memo.ts';
import type { Module } from '../parse/module.ts';
import { PACKAGE } from './formats.ts';
import { hintBefore, usesOfImport, type Hint } from './imported-calls.ts';

export interface PortableSite {
  module: Module;
  call: NodeOf<'CallExpression' | 'NewExpression'>;
  /** `type` is a call of `defineType`, and `wrapper` one of a callee that the option `wrappers` lists. */
  kind: 'portable' | 'type' | 'wrapper';
  hint: Hint;
}

/** By entry point: the export, and its kind. */
export const PORTABLE_EXPORTS: ReadonlyMap<string, [string, PortableSite['kind']]> = new Map([
  [PACKAGE, ['portable', 'portable']],
  [`${PACKAGE}/types`, ['defineType', 'type']],
]);

const ownSites = memo((module: Module): Map<Node, PortableSite> => {
  const sites = new Map<Node, PortableSite>();
  for (const source of module.program.body) {
    if (source.type !== 'ImportDeclaration') continue;
    const [name, kind] = PORTABLE_EXPORTS.get(String(source.source.value)) ?? [];
    for (const use of kind && module.code.includes(name!) ? usesOfImport(module, source) : []) {
      if ('call' in use && use.path === name)
        sites.set(use.call, { module, call: use.call, kind: kind!, hint: hintBefore(module, use.call) });
    }
  }
  return sites;
});

/** The argument that a call of `portable` or `defineType` returns. */
export function portableArgumentOf(module: Module, call: Node): Node | undefined {
  return ownSites(module).get(call)?.call.arguments[0];
}

const allSites = memo<[Module], Map<string, Map<Node, PortableSite>>>(() => new Map());

export function findPortableSites(module: Module, wrappers: string[]): ReadonlyMap<Node, PortableSite> {
  if (wrappers.length === 0) return ownSites(module);
  return entryOf(allSites(module), wrappers.join(), () => {
    const sites = new Map(ownSites(module));
    walk(module.program, (call) => {
      if (call.type !== 'CallExpression' && call.type !== 'NewExpression') return;
      if (!sites.has(call) && wrappers.includes(spellingOf(call.callee)))
        sites.set(call, { module, call, kind: 'wrapper', hint: hintBefore(module, call) });
    });
    return sites;
  });
}

function spellingOf(node: Node): string {
  if (node.type === 'ChainExpression') return spellingOf(node.expression);
  if (node.type === 'ThisExpression') return 'this';
  if (node.type === 'PrivateIdentifier') return `#${node.name}`;
  if (node.type === 'MemberExpression')
    return `${spellingOf(node.object)}.${keyOf(node) ?? (node.computed ? '' : spellingOf(node.property))}`;
  return node.type === 'Identifier' ? node.name : '';
}

/** Whether `node` is inside a function that goes by the last name of a listed wrapper. */
export function isInWrapper(node: Node, wrappers: string[]): boolean {
  const names = wrappers.map((callee) => callee.split('.').at(-1));
  const isListed = (fn: Node): boolean => {
    const { parent } = fn;
    const holder =
      'key' in parent ? parent.key : 'id' in parent ? parent.id : 'left' in parent ? parent.left : undefined;
    const spellings = [holder, 'id' in fn ? fn.id : undefined].map(
      (name) => name && spellingOf(name).split('.').at(-1),
    );
    return spellings.some((name) => name && names.includes(name));
  };
  return closest(node, (each) => isFunction(each) && isListed(each)) !== undefined;
}
