// Finds the handlers that are only ever turned into text, so that strings can replace them.
import { keyOf, isCalled, type Node } from '../parse/ast.ts';
import { readsOf, referencesOf, type Module, type Variable } from '../parse/module.ts';
import { exposureOf } from '../analysis/exposure.ts';
import { initialisationAt } from '../analysis/initialisation.ts';
import type { CallSite } from '../sites/find.ts';

export interface Printed {
  /** Each `handler.method` that is turned into text. */
  methods: { node: Node; key: string }[];
  /** Whether it holds only if no import cycle runs the module's functions early. */
  needsNoCycle: boolean;
}

/** Whether the only thing done with `node` is to make a string of it. */
function isPrinted(module: Module, node: Node): boolean {
  const { parent } = node;
  switch (parent.type) {
    case 'TemplateLiteral':
      return parent.parent.type !== 'TaggedTemplateExpression';
    case 'BinaryExpression':
      return parent.operator === '+';
    case 'AssignmentExpression':
      return parent.operator === '+=' && parent.right === node;
    case 'CallExpression':
      return parent.arguments[0] === node && module.isGlobal(parent.callee, 'String');
    case 'MemberExpression':
      return parent.object === node && keyOf(parent) === 'toString' && isCalled(parent);
    default:
      return false;
  }
}

/** The constant that a call initialises. */
export function holderOf({ module, call }: CallSite): Variable | undefined {
  const { parent } = call;
  return parent.type === 'VariableDeclarator' && parent.id.type === 'Identifier'
    ? module.variableAt(parent.id)
    : undefined;
}

/** Describes the uses of a handler that is only ever printed, so that plain strings can take its place. */
export function printedUses(site: CallSite): Printed | undefined {
  const { module, call } = site;
  const holder = holderOf(site);
  if (holder && (exposureOf(module, holder) || referencesOf(holder).some((use) => use.isWrite() && !use.init))) return;
  const printed: Printed = { methods: [], needsNoCycle: false };
  for (const use of holder ? readsOf(holder) : [call]) {
    if (holder) {
      const initialisation = initialisationAt(module, holder, use);
      if (initialisation === 'unknown') return undefined;
      printed.needsNoCycle ||= initialisation === 'unless-cycle';
    }
    if (isPrinted(module, use)) continue;
    const member = use.parent;
    const key = member.type === 'MemberExpression' && member.object === use ? keyOf(member) : undefined;
    if (!holder || key === undefined || !isPrinted(module, member)) return undefined;
    printed.methods.push({ node: member, key });
  }
  return printed;
}
