// Finds the enums and names that TypeScript's compilers give different meanings. Code that reads one does not fold.
import { valueOf } from './known-values.ts';
import { enumVaries, inMergedNamespace, isAmbientEnum, type Reason } from '../messages/reasons.ts';
import { closest, contains, keyOf, type Identifier, type Node, type NodeOf } from '../parse/ast.ts';
import { enumMembersOf, generatedKind, isEnum } from '../parse/erase-types.ts';
import { memo } from '../parse/memo.ts';
import { scopeNodeOf, type Module } from '../parse/module.ts';

/** Why a name may not mean what the scopes of JavaScript say, if so. */
export function whyAmbiguous(module: Module, use: Identifier): Reason | undefined {
  if (!module.sharedNames) return undefined;
  const { inNamespaces, inEnums, ambientEnums } = module.sharedNames;
  const { name } = use;
  if (ambientEnums.has(name)) return isAmbientEnum(name, module.place(use));
  if (inNamespaces.size + inEnums.size === 0) return undefined;
  const variable = module.variableAt(use);
  const mayHide = (block: Node): boolean => {
    const kind = generatedKind(block);
    const isShared = kind === 'enum' ? inEnums.has(`${nameOf(block.parent)}.${name}`) : inNamespaces.has(name);
    return (
      (kind === 'enum' || kind === 'namespace') && isShared && !(variable && contains(block, scopeNodeOf(variable)))
    );
  };
  return closest(use, mayHide) && inMergedNamespace(name, module.place(use));
}

const nameOf = (declaration: Node): string => ((declaration as NodeOf<'VariableDeclarator'>).id as Identifier).name;

/**
 * What every compiler knows of a member as it emits it. A `string` gets no reverse key, and a member with no initialiser
 * can follow a `number`. A `computed` one is surely a number, whose value only some work out.
 */
type Knowledge = 'string' | 'number' | 'computed' | 'unknown';

interface EnumFacts {
  members: Map<string, Knowledge>;
  /** The first member whose value differs between compilers. */
  unnumbered?: string;
}

const factsOf = memo((module: Module, declaration: Node): EnumFacts => {
  const facts: EnumFacts = { members: new Map() };
  const { members } = facts;

  const ofMember = (node: NodeOf<'MemberExpression'>): Knowledge | undefined => {
    const { object } = node;
    if (object.type === 'Literal' && 'name' in object) return members.get(keyOf(node) ?? '');
    const variable = module.variableAt(object);
    const other = variable && valueOf(variable)?.parent;
    const isEarlierEnum = other && isEnum(other) && other.end <= declaration.start;
    return isEarlierEnum ? factsOf(module, other).members.get(keyOf(node) ?? '') : undefined;
  };
  const isConstant = (known: Knowledge): boolean => known === 'string' || known === 'number';
  const of = (node: Node): Knowledge => {
    switch (node.type) {
      case 'Literal':
        if ('name' in node) return members.get(node.name as string) ?? 'unknown';
        return typeof node.value === 'string' ? 'string' : typeof node.value === 'number' ? 'number' : 'unknown';
      case 'TemplateLiteral':
        return node.expressions.map(of).every(isConstant) ? 'string' : 'unknown';
      case 'MemberExpression':
        return ofMember(node) ?? 'unknown';
      case 'UnaryExpression':
        return !'+-~'.includes(node.operator) ? 'unknown' : of(node.argument) === 'number' ? 'number' : 'computed';
      case 'BinaryExpression': {
        const sides = [of(node.left), of(node.right)];
        if (!/^([-+*/%&|^]|\*\*|<<|>>>?)$/.test(node.operator)) return 'unknown';
        if (sides.every((side) => side === 'number')) return 'number';
        if (node.operator !== '+' || sides.every((side) => side === 'number' || side === 'computed')) return 'computed';
        return sides.every(isConstant) ? 'string' : 'unknown';
      }
      default:
        return 'unknown';
    }
  };

  let previous: Knowledge = 'number';
  for (const { name, span, initialiser } of enumMembersOf(declaration)) {
    if (initialiser) previous = module.hasTypes(span!) ? 'unknown' : of(initialiser);
    else if (previous !== 'number') facts.unnumbered ??= name;
    members.set(name, previous);
  }
  return facts;
});

/** Why compilers may emit an enum differently, if so. With `key`, only that member is read. */
export function whyEnumVaries(module: Module, declaration: Node, key?: string): Reason | undefined {
  if (!isEnum(declaration)) return undefined;
  const { members, unnumbered } = factsOf(module, declaration);
  const seesReverseKeys = key === undefined || !members.has(key);
  const doubtful =
    unnumbered ?? (seesReverseKeys ? [...members].find(([, known]) => known === 'unknown')?.[0] : undefined);
  return doubtful === undefined
    ? undefined
    : enumVaries(`${nameOf(declaration)}.${doubtful}`, module.place(declaration));
}

/** The initialisers that every compiler knows to be strings. */
export function stringInitialisersOf(module: Module, declaration: Node): Node[] {
  const { members } = factsOf(module, declaration);
  return enumMembersOf(declaration).flatMap(({ name, initialiser }) =>
    initialiser && members.get(name) === 'string' ? initialiser : [],
  );
}
