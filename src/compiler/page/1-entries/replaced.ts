// Finds where other modules put something else into an imported value, so that no function there can be told by its place.
import { bindingOf } from '../../analysis/bindings.ts';
import type { Declared } from '../../analysis/code.ts';
import { storesInto } from '../../analysis/origins/additions.ts';
import type { Path } from '../../analysis/paths.ts';
import { perCompile, type Context } from '../../context.ts';
import { importOf } from '../../modules/exports.ts';
import { filesBelow } from '../../modules/graph.ts';
import { memberChain } from '../../parse/ast.ts';
import { readsOf, type Variable } from '../../parse/module.ts';

/** Any assignment to a member, and any call that may make one. It only spares a parse. */
const MAY_STORE = /(\.\s*[\w$]+|\])\s*(\?\?|\|\||&&)?=(?![=>])|\.\s*(assign|push|unshift|splice|set|add|fill)\b/;

const storesOf = perCompile(async (context, home: Declared['module'], variable: Variable): Promise<Path[]> => {
  const paths: Path[] = [];
  for (const file of await filesBelow(context, context.module, home.file)) {
    const module = MAY_STORE.test(context.project.text(file) ?? '') ? context.project.module(file) : undefined;
    if (!module) continue;
    context.watched.add(file);
    for (const local of module.topLevel.values()) {
      const stores = importOf(local) ? storesInto(module, local) : [];
      for (const read of stores.length > 0 ? readsOf(local) : []) {
        const binding = (await bindingOf(context, module, read))!;
        // A namespace's member is a part of the name.
        const skipped = memberChain(read).path.length - memberChain(binding.use).path.length;
        if (binding.variable === variable) paths.push(...stores.map(({ path }) => path.slice(skipped)));
      }
    }
  }
  return paths;
});

/** Whether a module that loads with the site's gives the variable's value something else at `path`, or on the way. */
export async function isReplacedElsewhere(
  context: Context,
  { module, variable }: Declared,
  path: Path,
): Promise<boolean> {
  const isOnTheWay = (store: Path): boolean =>
    store.length <= path.length && store.every((key, index) => key === null || (path[index] ?? key) === key);
  return variable.scope.type === 'module' && (await storesOf(context, module, variable)).some(isOnTheWay);
}
