// Declares what Rolldown has bundled for a site: the exports of its packages, and the helpers that lowering calls.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Context } from '../../context.ts';
import { fileOf } from '../../modules/paths.ts';
import type { Node } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import type { Packages } from '../3-slice/packages.ts';
import { bundlePackages } from '../bundler/packages.ts';
import type { Text } from './code-text.ts';
import type { Line } from './fragments.ts';
import { PACKAGES } from './naming.ts';
import type { Rendering } from './prelude.ts';
import { keyText } from './values.ts';

type Exports = NonNullable<ReturnType<Packages['exports']['get']>>;

const constant = (name: string, value: string, when: unknown, label?: string): Line => ({
  keyword: 'const',
  when,
  label,
  fragments: [{ text: `${name}=${value}`, when }],
});

/** An export, or of a namespace an object with only the members that are read. */
function exportText(exports: Exports): { text: string; isLive: boolean } {
  const whole = exports.find(({ keys }) => keys.length === 0);
  if (whole) return { text: `${PACKAGES}[${whole.index}]`, isLive: whole.isLive };
  const members = [...new Set(exports.map(({ keys }) => keys[0]))].map((key) => {
    const { text, isLive } = exportText(
      exports.flatMap(({ keys: [first, ...keys], ...rest }) => (first === key ? { keys, ...rest } : [])),
    );
    return isLive ? `get ${keyText(key)}(){return ${text}}` : `${keyText(key)}:${text}`;
  });
  return { text: `{${members}}`, isLive: false };
}

export function packageLines({ packages: { bundle, exports }, names }: Rendering): Line[] {
  if (!bundle) return [];
  const declarations = [...exports].flatMap(([declaration, parts]) => {
    const { text, isLive } = exportText(parts);
    return isLive ? [] : constant(names.of(declaration), text, declaration, names.spelling(declaration));
  });
  return [constant(PACKAGES, bundle.text(), [...exports.keys()]), ...declarations];
}

/** Helpers that recognise each other's objects must be one and the same, so they are bundled together. */
export async function helperLines(context: Context, texts: Map<Node, Text>): Promise<Line[]> {
  const users = new Map<string, { helper: string; nodes: Node[] }>();
  for (const [node, { helpers }] of texts) {
    for (const [name, helper] of helpers)
      entryOf(users, name, () => ({ helper, nodes: [] as Node[] })).nodes.push(node);
  }
  if (users.size === 0) return [];
  const manifest = createRequire(import.meta.url).resolve('@oxc-project/runtime/package.json');
  const uses = Array.from(users.values(), ({ helper }) => {
    const file = fileOf(join(manifest, `../src/helpers/esm/${helper}.js`));
    return { source: { specifier: file, importer: fileOf(manifest), file }, name: 'default', keys: [] };
  });
  // The plugin's own files are nothing to watch.
  const bundle = await bundlePackages({ ...context, watched: new Set() }, uses);
  if ('kind' in bundle) throw new Error(bundle.text);
  const all = [...users.values()].flatMap(({ nodes }) => nodes);
  const helpers = Array.from(users, ([name, { nodes }], index) =>
    constant(name, `_$h[${bundle.exports[index].index}]`, nodes),
  );
  return [constant('_$h', bundle.text(), all), ...helpers];
}
