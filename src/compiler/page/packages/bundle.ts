// Bundles what page code imports from packages, for the browser.
import { isBuiltin } from 'node:module';
import { dirname, resolve as resolvePath } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Plugin } from 'rolldown';
import { escapeCode } from '../../../runtime/function-text/escape.ts';
import type { Context } from '../../context.ts';
import * as refusals from '../../messages/refusals.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { fileOf, isAbsolute } from '../../modules/paths.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import type { Declaration } from '../names/declarations.ts';
import { aliasedFile, isBare, packageName } from './files.ts';
import { isMark, type Read } from '../flow/reads.ts';
import { hasServerName } from '../names/server-only.ts';

/** One export, `*` for a namespace, or with no `name` an import for its effects. */
export interface PackageImport {
  specifier: string;
  importer: string;
  name?: string;
  /** The one member of that export which is wanted. */
  member?: string;
}

export interface Bundle {
  /** An expression for an array of the exports that were asked for. */
  text: string;
  /** The share of the text that comes from each package. */
  bytes: Map<string, number>;
  /** Whether the members that were asked for are those of namespaces, and so need nothing of their siblings. */
  isOfNamespaces: boolean;
}

const ENTRY = '\0page';
const MEMBER_ACCESS = /=\s*\[[^]*\.|return\s*\[[^]*\./;
const SAYS_USE_SERVER = /^\s*['"]use server['"]/m;
const NODE = 'node-built-in:';
const SERVER_ONLY = 'server-only';

/** What a read of an import takes from its package. Of a namespace, that is the member alone. */
export function importFor({ foreign }: Declaration, [key]: Read): PackageImport {
  const { specifier, name } = foreign!.imported;
  return {
    specifier,
    importer: foreign!.importer.file,
    name: name === '*' && key !== undefined && !isMark(key) ? key : name,
  };
}

/** The importing module's own `import 'package/part'`, which is how a locale or a plugin is loaded. */
export function effectImportsFor({ foreign }: Declaration): PackageImport[] {
  const { importer, imported } = foreign!;
  return importer.program.body.flatMap((node) => {
    const specifier =
      node.type === 'ImportDeclaration' && node.specifiers.length === 0 ? String(node.source.value) : '';
    const isOfPackage =
      specifier.startsWith(`${packageName(imported.specifier)}/`) && !/\.(css|s[ac]ss|less)$/.test(specifier);
    return isOfPackage ? { specifier, importer: importer.file } : [];
  });
}

interface Built {
  result: Bundle | Refusal;
  files: string[];
}

const bundles = memo<[generation: object], Map<string, Promise<Built>>>(() => new Map());

/** The imports of one script are bundled together, so that they share the modules that they have in common. */
export async function bundle(context: Context, imports: PackageImport[]): Promise<Bundle | Refusal> {
  const { project, resolve, defines, options } = context;
  const found = await Promise.all(
    imports.map(({ specifier, importer }) => project.target(specifier, importer, resolve)),
  );
  const files = found.map((target) => ('file' in target ? target.file : undefined));
  const define: Record<string, string> = { 'process.env.NODE_ENV': '"production"' };
  for (const [name, text] of defines.values) {
    const key = /^(?:process|import\.meta)\.env(?:$|\.([^.]+))/.exec(name);
    if (/^[\w$.]+$/.test(name) && (!key || (key[1] && defines.isPublic(key[1])))) define[name] = text;
  }
  const identities = imports.map(({ specifier, importer, name, member }, index) => [
    specifier,
    files[index] ?? dirname(importer),
    name,
    member,
  ]);
  const key = JSON.stringify([identities, define, options.target]);
  const built = await entryOf(bundles(project.generation), key, () => build(context, imports, files, define));
  for (const file of built.files) context.watched.add(file);
  return built.result;
}

async function build(
  context: Context,
  imports: PackageImport[],
  known: (string | undefined)[],
  define: Record<string, string>,
): Promise<Built> {
  const { options, project } = context;
  const { rolldown } = await import('rolldown');
  const specifier = imports[0].specifier;
  const files = new Set<string>();
  const plugin = pagePlugin(context, imports, known, files);
  const failed = (result: Refusal): Built => ({ result, files: [...files] });
  let builder;
  try {
    builder = await rolldown({
      input: ENTRY,
      cwd: resolvePath(project.root),
      platform: 'browser',
      tsconfig: false,
      transform: { define, target: options.target },
      plugins: [plugin],
      logLevel: 'silent',
    });
    const { output } = await builder.generate({
      format: 'iife',
      name: '_$p',
      exports: 'default',
      strict: 'auto',
      codeSplitting: false,
      minify: true,
      comments: { legal: true, annotation: false, jsdoc: false },
    });
    const [chunk] = output;
    const [needed] = chunk.imports.concat(chunk.dynamicImports).filter((id) => id !== chunk.fileName);
    if (needed === SERVER_ONLY) return failed(refusals.serverOnlyPackage(specifier));
    if (needed?.startsWith(NODE)) return failed(refusals.packageNeedsNode(specifier, needed.slice(NODE.length)));
    if (needed) return failed(refusals.packageNotBundled(specifier, `'${needed}' was not found`));

    const isOfServer = ([id, { renderedLength }]: [string, { renderedLength: number }]): boolean =>
      renderedLength > 0 &&
      (hasServerName(context, fileOf(id)) || SAYS_USE_SERVER.test(project.text(fileOf(id)) ?? ''));
    const modules = Object.entries(chunk.modules).filter(([id]) => !id.startsWith('\0'));
    if (modules.some(isOfServer)) return failed(refusals.serverOnlyPackage(specifier));

    const text = escapeCode(`(()=>{${chunk.code.trim()}\nreturn _$p})()`);
    const total = modules.reduce((sum, [, { renderedLength }]) => sum + renderedLength, 0) || 1;
    const bytes = new Map<string, number>();
    for (const [id, { renderedLength }] of modules) {
      const [, inPackage] = /.*\/node_modules\/(.*)/.exec(fileOf(id)) ?? [];
      const name = packageName(inPackage ?? specifier);
      bytes.set(name, (bytes.get(name) ?? 0) + Math.round((Buffer.byteLength(text) * renderedLength) / total));
    }
    // The bundler names a namespace's member directly, and leaves any other as it is written.
    const isOfNamespaces = !MEMBER_ACCESS.test(chunk.modules[ENTRY]?.code ?? '');
    return { result: { text, bytes, isOfNamespaces }, files: [...files] };
  } catch (error) {
    const message = (error as { errors?: Error[] }).errors?.[0].message ?? (error as Error).message;
    const [problem] = stripVTControlCharacters(message)
      .replace(/^\[\w+\]\s*(Error: )?/, '')
      .split('\n');
    return failed(refusals.packageNotBundled(specifier, problem.replace(/\.$/, '')));
  } finally {
    await builder?.close();
  }
}

/** Gives the entry, resolves each import from its own file, and keeps Node's modules out. */
function pagePlugin(
  context: Context,
  imports: PackageImport[],
  known: (string | undefined)[],
  files: Set<string>,
): Plugin {
  const lines = imports.map(({ name }, index) => {
    const clause = name === '*' ? `* as _${index}` : `{ ${JSON.stringify(name)} as _${index} }`;
    return name === undefined ? `import "${index}";` : `import ${clause} from "${index}";`;
  });
  const exported = imports.flatMap(({ name, member }, index) =>
    name === undefined ? [] : `_${index}${member ? `.${member}` : ''}`,
  );
  return {
    name: 'page',
    async resolveId(id, from, { kind }) {
      if (id === ENTRY) return id;
      if (from === ENTRY) {
        const { specifier, importer } = imports[Number(id)];
        const alias = isBare(specifier) ? await aliasedFile(context, specifier, importer) : undefined;
        const own = alias ? undefined : await this.resolve(specifier, resolvePath(importer));
        if (own && !own.external) return own;
        const file = alias ?? known[Number(id)];
        return file && isAbsolute(file)
          ? resolvePath(file)
          : { id: specifier, external: true, moduleSideEffects: true };
      }
      if (id === SERVER_ONLY) return { id, external: true, moduleSideEffects: true };
      const alias = from && isAbsolute(fileOf(from)) && isBare(id) && (await aliasedFile(context, id, fileOf(from)));
      if (alias) return resolvePath(alias);
      if (!isBuiltin(id)) return null;
      // The package's `browser` field, or an installed package of that name, may stand in for it.
      const standIn = await this.resolve(id, from, { kind }).catch(() => null);
      return standIn && !standIn.external ? standIn : { id: NODE + id, external: true, moduleSideEffects: false };
    },
    load(id) {
      if (id === ENTRY) return `${lines.join('')} export default [${exported}];`;
      if (isAbsolute(fileOf(id))) files.add(fileOf(id));
      return /\.(css|s[ac]ss|less)$/.test(id) ? { code: '', moduleType: 'js' } : null;
    },
  };
}
