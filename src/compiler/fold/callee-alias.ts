// Checks a call through an alias, as after `const s = serialize`, which throws if it runs before that declaration.
import type { Reason } from '../messages/reasons.ts';
import { importOf } from '../modules/exports.ts';
import type { Reader } from '../modules/project.ts';
import type { CallSite } from '../sites/find.ts';
import type { Identifier, Node } from '../parse/ast.ts';
import { bindingOf, whyUnready } from './constants.ts';

/** The `const` through which a site calls our function, where it does not use the import itself. */
export function aliasOf({ module, call }: CallSite): Identifier | undefined {
  let root: Node = call.callee;
  while (root.type === 'MemberExpression') root = root.object;
  const variable = module.variableAt(root);
  return variable && !importOf(variable) ? (root as Identifier) : undefined;
}

/** Why the call may throw before it starts, if so: such an alias has no value above its declaration. */
export async function whyCalleeUnready(reader: Reader, site: CallSite): Promise<Reason | undefined> {
  const alias = aliasOf(site);
  const binding = alias && (await bindingOf(reader, site.module, alias));
  return binding?.kind === 'constant' ? whyUnready(reader, site.module, binding, alias!) : undefined;
}
