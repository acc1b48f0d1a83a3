// A site's plan in the forms that generated code has it.
import { createLinker, portableText } from '../../runtime/compiled/link.ts';
import type { PortableText } from '../../runtime/function-text/forward.ts';
import type { Context } from '../context.ts';
import { Generated, type Marking } from '../page/1-entries/marking.ts';
import { fixedPart, staticPlan, type SitePlan } from '../page/plan.ts';
import { keyOfRoot, type Root } from '../page/1-entries/roots.ts';
import { contains, type Node } from '../parse/ast.ts';
import type { Editor } from './editor.ts';

const reader = (source: string): Generated => new Generated(`() => ${source}`);

/** The runtime's `Plan`. `first` is the function that the call is sure to be given. */
export function planData({ project }: Context, editor: Editor, plan: SitePlan, first?: Root): object {
  const keyOf = (root: Root): string => keyOfRoot(project, root);
  const values = plan.values.map(({ target, path, source, when }) => [target, path, reader(source), when]);
  const handlers = Array.from(plan.handlers, ([placeholder, handler]) => {
    const source =
      handler.kind === 'read'
        ? handler.source
        : handler.kind === 'reserved'
          ? editor.reservedNames.get(handler.site)!
          : '';
    return [placeholder, [reader(source), source]];
  });
  return {
    ...fixedPart(plan, keyOf),
    first: first && keyOf(first),
    values: values.length > 0 ? values : undefined,
    handlers: handlers.length > 0 ? Object.fromEntries(handlers) : undefined,
  };
}

/** The expression for `first` with all that it needs, where none of that waits for run time. */
export function finishedText(plan: SitePlan, first: Root | undefined): string | undefined {
  return finishedPortableText(plan, first)?.[0];
}

export function finishedPortableText(plan: SitePlan, first: Root | undefined): PortableText | undefined {
  const finished = first && plan.functions.has(first) && staticPlan(plan, (root) => (root === first ? 'first' : ''));
  if (!finished) return undefined;
  // The linker takes any function for `first`.
  const linker = createLinker(finished, () => 'first');
  return portableText(linker, () => {});
}

/** A function that is made outside the call may outlive the turn of the loop that made it, so it reads its own variables. */
export function withReaders(
  { module }: Editor,
  call: Node,
  { values }: SitePlan,
  marking: Marking & { root: Root },
): Marking {
  const { node, root, helper, data } = marking;
  if (helper !== 'mark' || root.module !== module || contains(call, node) || !contains(node, root.node)) return marking;
  const own = values.filter(({ name }) => {
    const variable = module.lookUp(name, call);
    return variable?.scope.type !== 'module' && variable === module.lookUp(name, node.parent);
  });
  if (own.length === 0) return marking;
  const [key, path = [], part = 'value'] = data as unknown[];
  return {
    ...marking,
    data: [key, path, part, Object.fromEntries(own.map(({ target, source }) => [target, reader(source)]))],
  };
}
