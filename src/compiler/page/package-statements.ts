import type { Context } from '../context.ts';
import { entryOf } from '../source/memo.ts';
import type { Statement, Tags } from './fragments.ts';
import type { Names } from './naming.ts';
import { bundle, effectImportsFor, importFor, type PackageImport } from './packages.ts';
import type { Selection } from './selection.ts';
import { keyText } from './values.ts';

/** Declares the imports from packages. `bytes` is the size of each package's code. */
export async function packageStatements(
  context: Context,
  selection: Selection,
  names: Names,
  tags: Tags,
): Promise<{ statements: Statement[]; bytes: Map<string, number> }> {
  const bundled = [...selection.declarations].filter(([{ isBundled }]) => isBundled);
  if (bundled.length === 0) return { statements: [], bytes: new Map() };
  const imports = new Map<string, PackageImport & { index: number }>();
  const exportAt = (wanted: PackageImport): string =>
    `_$p[${entryOf(imports, JSON.stringify(wanted), () => ({ ...wanted, index: imports.size })).index}]`;

  const declarations = bundled.map(([declaration, { reads }]): Statement => {
    const wanted = reads.map((read) => importFor(declaration, read));
    const whole = wanted.find(({ name }) => name === declaration.foreign!.imported.name);
    const members = whole ? [] : wanted.map((member) => `${keyText(member.name!)}:${exportAt(member)}`);
    const text = `${names.of(declaration)}=${whole ? exportAt(whole) : `{${[...new Set(members)]}}`}`;
    return {
      keyword: 'const',
      when: declaration,
      label: names.spelling(declaration),
      fragments: [{ text, when: declaration }],
    };
  });
  const effects = new Map(bundled.flatMap(([each]) => effectImportsFor(each)).map((each) => [each.specifier, each]));
  const exported = Array.from(imports.values(), ({ specifier, importer, name }) => ({ specifier, importer, name }));
  const withEffects = await bundle(context, [...exported, ...effects.values()]);
  // Each export has been bundled alone, so only an import for its effects can fail.
  const built = 'kind' in withEffects ? await bundle(context, exported) : withEffects;
  if ('kind' in built) throw new Error(built.text);

  const when = bundled.map(([declaration]) => declaration).filter((declaration) => tags(declaration).length > 0);
  const code: Statement = { keyword: 'const', when, fragments: [{ text: `_$p=${built.text}`, when }] };
  return { statements: [code, ...declarations], bytes: built.bytes };
}
