// Which modules and exports are for the server alone, by the rules of the frameworks.
import { posix } from 'node:path';
import type { Node } from '../parse/ast.ts';
import { entryOf, memo } from '../parse/memo.ts';
import type { Module, Variable } from '../parse/module.ts';
import { appOf, type App } from './app.ts';
import { exportsOf } from './exports.ts';
import { isInstalled } from './paths.ts';
import type { Reader } from './project.ts';

/** `module` is the one being compiled, whose text need not be what is on disk. */
type Compilation = Reader & { module: Module };

/** A module that imports one of these says that it is server-only. */
export const SERVER_MARKERS =
  /^((next\/dist\/compiled\/)?server-only|@tanstack\/(react|solid|vue)-start\/server-only)$/;

/** Next.js keeps a cached function on the server as it does an action. */
export const SERVER_DIRECTIVE = /use (server|cache(: [\w-]+)?)/;

const SERVER_SPECIFIERS = [
  /^\$(lib\/server\/.*|env\/(static|dynamic)\/private|app\/(server|env\/private))$/,
  /^astro:(env|config)\/server$/,
  /^next\/headers(\.js)?$/,
  /^(nuxt\/server|#server(\/.*)?)$/,
  /^env:server(\/runtime)?$/,
  /^@tanstack\/(react|solid|vue)-start\/server$/,
];

/** By their paths in the app's folder. */
const SERVER_PATHS: Partial<Record<App['framework'], RegExp>> = {
  'sveltekit-2': /^src\/lib\/server\/|\.remote\.[jt]s$/,
  'sveltekit-3': /(^|\/)server\.[^/]+$|^(?!src\/routes\/|static\/)(.*\/)?server\/|\.remote\.[^/]+$/,
  nuxt: /^server\/(api|routes|middleware|plugins)\/|^nuxt\.config\./,
};

const DOT_SERVER = /(^|\/)\.server\/|\.server\.[^/]+$/;

export const hasServerDirective = (statements: Node[]): boolean =>
  statements.some(
    (node) =>
      node.type === 'ExpressionStatement' &&
      node.directive &&
      SERVER_DIRECTIVE.exec(node.directive)?.[0] === node.directive,
  );

/** Whether an import is of what a framework gives to the server alone, and has no file of the project. */
export const isServerSpecifier = (specifier: string): boolean => SERVER_SPECIFIERS.some((each) => each.test(specifier));

const answers = memo<[generation: object], Map<string, boolean>>(() => new Map());

export function isServerOnly(compilation: Compilation, file: string): boolean {
  const { project, module: own } = compilation;
  if (isPlacedOnServer(compilation, file)) return true;
  if (file === own.file) return saysSo(own);
  return entryOf(answers(project.generation), file, () => {
    const text = project.text(file) ?? '';
    const module = (SERVER_DIRECTIVE.test(text) || text.includes('server-only')) && project.module(file);
    return module ? saysSo(module) : false;
  });
}

const saysSo = (module: Module): boolean =>
  hasServerDirective(module.program.body) || specifiersOf(module).some((each) => SERVER_MARKERS.test(each));

const specifiersOf = memo(({ program }: Module): string[] =>
  program.body.flatMap((node) => (node.type === 'ImportDeclaration' ? String(node.source.value) : [])),
);

function isPlacedOnServer({ project, module: own }: Compilation, file: string): boolean {
  const app = appOf(project, own.file);
  // Folders above the project's root say nothing about its files.
  const hasServerName = DOT_SERVER.test(project.label(file));
  // The others take it that a package may mean something else by the name.
  if (isInstalled(file)) return hasServerName && app?.framework === 'react-router';
  const path = pathIn(app, file);
  if (hasServerName || !app || !path) return hasServerName;
  if (SERVER_PATHS[app.framework]?.test(path)) return true;
  if (app.framework === 'sveltekit-3')
    return /(^|\/)remote\.[^/]+$/.test(path) && Boolean(project.text(file)?.includes('$app/server'));
  // Nuxt lets the rest of `server/` into the browser by its path, but not by this alias.
  const bare = (name: string): string => name.replace(/(\/index)?(\.[cm]?[jt]s)?$/, '');
  return (
    app.framework === 'nuxt' &&
    path.startsWith('server/') &&
    specifiersOf(own).some((each) => bare(each) === `#${bare(path)}`)
  );
}

function pathIn(app: App | undefined, file: string): string | undefined {
  const path = app && posix.relative(app.folder, file);
  return path?.startsWith('../') ? undefined : path;
}

const ROUTE_EXPORTS: Partial<Record<App['framework'], string[]>> = {
  next: ['getServerSideProps', 'getStaticProps', 'getStaticPaths'],
  'react-router': ['loader', 'action', 'middleware', 'headers'],
};

/** The variables of a route's file that the framework takes out of the client's build. */
export function serverExportsOf({ project, module: own }: Compilation, file: string): Variable[] {
  const app = appOf(project, own.file);
  const names = app && ROUTE_EXPORTS[app.framework];
  const path = pathIn(app, file);
  if (!names || !path || isInstalled(file)) return [];
  const module =
    file === own.file ? own : names.some((name) => project.text(file)?.includes(name)) && project.module(file);
  if (!module) return [];
  const { named } = exportsOf(module);
  // Only running React Router's config would tell for certain.
  const isRoute =
    app.framework === 'next'
      ? /^(src\/)?pages\//.test(path)
      : named.has('default') ||
        /(^|\/)routes\//.test(path) ||
        specifiersOf(module).some((each) => each.includes('/+types/'));
  return isRoute ? names.map((name) => named.get(name)).filter((each) => each !== undefined && 'defs' in each) : [];
}
