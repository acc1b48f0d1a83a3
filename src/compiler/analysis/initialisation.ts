// Whether a declaration has run by the time that a use of it does.
import { closest, contains, isFunction, type Node } from '../parse/ast.ts';
import { isHoistedDefault } from '../parse/erase-types.ts';
import { declarationOf, readsOf, type Module, type Variable } from '../parse/module.ts';
import { isGlobalCall } from './known-values.ts';
import { exposureOf } from './exposure.ts';

/**
 * Whether a variable has its value whenever a use of it runs. `unless-cycle`: it has, provided that no import cycle
 * lets another module call this one's exported functions early.
 */
export type Initialisation = 'certain' | 'unless-cycle' | 'unknown';

export function initialisationAt(module: Module, variable: Variable, use: Node): Initialisation {
  const declaration = declarationOf(variable)!;
  if (declaration.type === 'FunctionDeclaration') return 'certain';
  const statement = declaration.type === 'VariableDeclarator' ? declaration.parent : declaration;
  const block = statement.parent.type.startsWith('Export') ? statement.parent.parent : statement.parent;
  // In a block, passing a later statement means having passed this one. A `var` or a `case` can be jumped over.
  if (!/^(Program|BlockStatement|StaticBlock|SwitchCase|ForStatement)$/.test(block.type)) return 'unknown';
  return orderOf(module, block, declaration.end, use);
}

/** Whether `use` may run before the module's body has started, given an import cycle. */
export function mayRunEarly(module: Module, use: Node): boolean {
  return orderOf(module, module.program, 0, use) !== 'certain';
}

/** Whether `use` only runs once `block` has run up to `offset`. */
function orderOf(module: Module, block: Node, offset: number, use: Node): Initialisation {
  const followed = new Set<Variable>();
  let isExported = false;

  const isLate = (node: Node): boolean => {
    if (!contains(block, node)) return false;
    // A component's markup runs after its scripts, wherever it stands.
    if (block === module.program && module.isInMarkup(node)) return true;
    const owner = outermostFunction(node, block);
    if (node.start >= offset && !(owner && isHoisted(owner, block))) return true;
    // A function made earlier is fine if nothing can get hold of it early.
    const holder = owner && holderOf(module, owner);
    if (!holder) return false;
    if (followed.has(holder)) return true;
    followed.add(holder);
    isExported ||= exposureOf(module, holder) !== undefined && !module.blocks;
    return readsOf(holder).every((read) => read.parent.type === 'ExportSpecifier' || isLate(read));
  };

  if (!isLate(use)) return 'unknown';
  return isExported ? 'unless-cycle' : 'certain';
}

function outermostFunction(node: Node, block: Node): Node | undefined {
  let outermost: Node | undefined;
  for (let current = node.parent; current && current !== block; current = current.parent) {
    if (isFunction(current)) outermost = current;
  }
  return outermost;
}

function isHoisted(fn: Node, block: Node): boolean {
  if (fn.type !== 'FunctionDeclaration') return isHoistedDefault(fn.parent.parent?.parent ?? fn);
  // One in an inner block exists only once that block is entered.
  return closest(fn, (node) => !node.type.startsWith('Export')) === block;
}

/** The one variable through which a function can be reached. */
function holderOf(module: Module, fn: Node): Variable | undefined {
  if (fn.type === 'FunctionDeclaration') return module.declaredBy(fn)[0];
  let value: Node = fn;
  while (
    /^(Property|ObjectExpression|ArrayExpression)$/.test(value.parent.type) ||
    isGlobalCall(module, value.parent, 'Object.freeze')
  ) {
    // A computed key is converted, which calls its methods.
    if (value.parent.type === 'Property' && value.parent.key === value) return undefined;
    value = value.parent;
  }
  const { parent } = value;
  return parent.type === 'VariableDeclarator' && parent.id.type === 'Identifier'
    ? module.variableAt(parent.id)
    : undefined;
}
