// Where an import leads for the page. The program's bundler answers, except where a browser's conditions have a say.
import { dirname, resolve as resolvePath } from 'node:path';
import type { PluginContext } from 'rolldown';
import type { Context } from '../../context.ts';
import type { ImportObstacle } from '../../messages/reasons.ts';
import { pathOf } from '../../modules/graph.ts';
import { hasBrowserBuild } from '../../modules/packages.ts';
import { fileOf, isAbsolute, isInstalled, isScript } from '../../modules/paths.ts';
import type { Attributes, Target } from '../../modules/project.ts';
import { entryOf, memo } from '../../parse/memo.ts';

/** An import that is not flattened: that of a package, a CommonJS file, or something that the page cannot have. */
export interface External {
  specifier: string;
  importer: string;
  obstacle?: ImportObstacle;
  /** What the program's bundler resolves it to. */
  file?: string;
  /** For a barrel's `export *` of several packages: the others, of which one may have the name. */
  others?: External[];
}

/** A file to flatten, or why there is none. */
export type Edge = string | (External & { obstacle: ImportObstacle });

/** The files of a folder import much the same, and asking the bundler is the dearest step. */
const targetsByPath = memo<[generation: object], Map<string, Promise<Target>>>(() => new Map());

export async function edgeOf(
  context: Context,
  specifier: string,
  importer: string,
  attributes?: Attributes,
): Promise<Edge> {
  const { project, resolve } = context;
  const ask = (): Promise<Target> => project.target(specifier, importer, resolve, attributes);
  const path = attributes ? undefined : pathOf(specifier, importer);
  const target = await (path ? entryOf(targetsByPath(project.generation), path, ask) : ask());
  if (target.kind !== 'project')
    return { specifier, importer, obstacle: target.kind, file: 'file' in target ? target.file : undefined };
  if (!path && (await hasBrowserBuild(context, specifier, importer)))
    return { specifier, importer, obstacle: 'package', file: target.file };
  return edgeToFile(specifier, importer, target.file);
}

function edgeToFile(specifier: string, importer: string, file: string): Edge {
  const external = (obstacle: ImportObstacle): Edge => ({ specifier, importer, obstacle, file });
  if (isInstalled(file)) return external('package');
  if (/\.c[jt]s$/.test(file)) return external('not-exported');
  return isScript(file) || file.endsWith('.json') ? file : external('unparsed');
}

const conditionalMaps = memo<[generation: object], Map<string, { imports: boolean; browser: boolean }>>(
  () => new Map(),
);

/**
 * Whether the importer's package.json may lead a browser elsewhere than the server: by `imports`, or by `browser`.
 * Any other condition is the build's own, which only its bundler knows.
 */
export function hasConditions({ project }: Context, specifier: string, importer: string): boolean {
  const { imports, browser } = entryOf(conditionalMaps(project.generation), dirname(importer), () => {
    const manifest = project.text(project.manifestOf(importer) ?? '') ?? '';
    return {
      imports: /"(browser|node)"\s*:/.test(importsIn(manifest)),
      browser: /"browser"\s*:\s*\{\s*"\./.test(manifest),
    };
  });
  return browser || (imports && specifier.startsWith('#'));
}

function importsIn(manifest: string): string {
  try {
    return JSON.stringify((JSON.parse(manifest) as { imports?: object }).imports ?? {});
  } catch {
    return '';
  }
}

/** Where Rolldown, with a browser's conditions, takes such an import. Nothing where it has no answer of its own. */
export async function browserEdgeOf(
  plugin: PluginContext,
  specifier: string,
  importer: string,
): Promise<Edge | undefined> {
  const resolved = await plugin.resolve(specifier, resolvePath(importer)).catch(() => null);
  const file = resolved && !resolved.external && fileOf(resolved.id);
  return file && isAbsolute(file) ? edgeToFile(specifier, importer, file) : undefined;
}

/** Tells two imports of one module from those of two, without a path of this machine. */
export function idOf({ project }: Context, { specifier, importer, obstacle, file }: External): string {
  const place = project.label(file ?? dirname(importer));
  return `${obstacle}:${place}:${obstacle === 'not-exported' ? '' : specifier}`;
}

/** The options under which Rolldown sees modules as a browser's build does. */
export function browserOptions({ project, defines }: Context): {
  cwd: string;
  platform: 'browser';
  resolve: { conditionNames: string[] };
  tsconfig: false;
} {
  const isDevelopment = /development/.test(defines.values.get('process.env.NODE_ENV') ?? '');
  return {
    cwd: resolvePath(project.root),
    platform: 'browser',
    resolve: { conditionNames: ['browser', 'module', isDevelopment ? 'development' : 'production'] },
    tsconfig: false,
  };
}
