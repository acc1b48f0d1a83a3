import type { Context } from '../../context.ts';
import { entryOf } from '../../parse/memo.ts';
import type { Declaration } from '../names/declarations.ts';
import type { Statement, Tags } from '../text/fragments.ts';
import type { Names } from '../text/naming.ts';
import { bundle, effectImportsFor, importFor, type PackageImport } from './bundle.ts';
import type { Read } from '../flow/reads.ts';
import type { Selection } from '../choice/selection.ts';
import { keyText } from '../text/values.ts';

/** Declares the imports from packages. `bytes` is the size of each package's code. */
export async function packageStatements(
  context: Context,
  selection: Selection,
  names: Names,
  tags: Tags,
): Promise<{ statements: Statement[]; bytes: Map<string, number> }> {
  const bundled = [...selection.declarations].filter(([{ isBundled }]) => isBundled);
  if (bundled.length === 0) return { statements: [], bytes: new Map() };
  const imports = new Map<string, { wanted: PackageImport; index: number }>();
  const exportAt = (wanted: PackageImport): string =>
    `_$p[${entryOf(imports, JSON.stringify(wanted), () => ({ wanted, index: imports.size })).index}]`;

  const declarations: Statement[] = [];
  for (const [declaration, { reads }] of bundled) {
    const wanted = await importsFor(context, declaration, reads);
    const whole = wanted.find(({ name, member }) => name === declaration.foreign!.imported.name && !member);
    const members = whole ? [] : wanted.map((each) => `${keyText(each.member ?? each.name!)}:${exportAt(each)}`);
    const text = `${names.of(declaration)}=${whole ? exportAt(whole) : `{${[...new Set(members)]}}`}`;
    const fragments = [{ text, when: declaration }];
    declarations.push({ keyword: 'const', when: declaration, label: names.spelling(declaration), fragments });
  }
  const effects = new Map(bundled.flatMap(([each]) => effectImportsFor(each)).map((each) => [each.specifier, each]));
  const exported = Array.from(imports.values(), ({ wanted }) => wanted);
  const withEffects = await bundle(context, [...exported, ...effects.values()]);
  // Each export has been bundled alone, so only an import for its effects can fail.
  const built = 'kind' in withEffects ? await bundle(context, exported) : withEffects;
  if ('kind' in built) throw new Error(built.text);

  const when = bundled.map(([declaration]) => declaration).filter((declaration) => tags(declaration).length > 0);
  const code: Statement = { keyword: 'const', when, fragments: [{ text: `_$p=${built.text}`, when }] };
  return { statements: [code, ...declarations], bytes: built.bytes };
}

/** An export that is itself a namespace, as zod's `z` is, gives only the members that are read. */
async function importsFor(context: Context, declaration: Declaration, reads: Read[]): Promise<PackageImport[]> {
  const wanted = reads.map((read) => importFor(declaration, read));
  const keys = [...new Set(reads.map(([key]) => key ?? ''))].sort();
  if (declaration.foreign!.imported.name === '*' || !keys.every((key) => /^[A-Za-z_$][\w$]*$/.test(key))) return wanted;
  const members = keys.map((member) => ({ ...wanted[0], member }));
  const built = await bundle(context, members);
  return 'isOfNamespaces' in built && built.isOfNamespaces ? members : wanted;
}
