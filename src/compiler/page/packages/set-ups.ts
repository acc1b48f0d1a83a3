import type { Context } from '../../context.ts';
import { importOf } from '../../modules/exports.ts';
import { readsOf } from '../../parse/module.ts';
import { ownLoadChanges, type LoadChange } from '../flow/changes.ts';
import { declarationFor, type Declaration } from '../names/declarations.ts';
import { loadOrder } from '../flow/importers.ts';
import { meaningOf } from '../names/meaning.ts';
import type { Selection } from '../choice/selection.ts';

/** What other modules do to the same export of a package as they load, as far as the page does not do it too. */
export async function setUpsElsewhere(
  context: Context,
  { foreign }: Declaration,
  selection: Selection,
): Promise<LoadChange[]> {
  const { project } = context;
  const { specifier, name } = foreign!.imported;
  const importing = (await loadOrder(context)).filter((file) => project.text(file)?.includes(specifier));
  const found: LoadChange[] = [];
  for (const module of [context.module, ...importing.flatMap((file) => project.module(file) ?? [])]) {
    for (const variable of module === foreign!.importer ? [] : module.topLevel.values()) {
      const imported = importOf(variable);
      const [read] = imported?.specifier === specifier && imported.name === name ? readsOf(variable) : [];
      if (!read) continue;
      context.watched.add(module.file);
      const changes = await ownLoadChanges(context, declarationFor(context, (await meaningOf(context, module, read))!));
      found.push(...changes.filter(({ step }) => !selection.steps.has(step.node)));
    }
  }
  return found;
}
