import { posix } from 'node:path';
import type { Context } from '../../context.ts';
import * as refusals from '../../messages/refusals.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { isFunction, walk, type Node } from '../../parse/ast.ts';
import { memo } from '../../parse/memo.ts';
import { declarationOf, type Module } from '../../parse/module.ts';
import { exposureOf } from '../../analysis/exposure.ts';
import { perCompile, placeOf, type Code } from '../code.ts';
import { namespaceSources, type Meaning } from './meaning.ts';

const saysUseServer = (statements: Node[]): boolean =>
  statements.some((node) => node.type === 'ExpressionStatement' && node.directive === 'use server');

/** Folders above the project's root say nothing about its files. */
export function hasServerName({ project }: Context, file: string): boolean {
  return /(^|\/)\.server\/|\.server\.[^/]+$/.test(project.label(file));
}

export const isServerOnly = perCompile((context, file: string): boolean => {
  if (hasServerName(context, file)) return true;
  const [, app] = /^(.*)\/src\/lib\/server(\/|\.\w+$)/.exec(file) ?? [];
  if (app !== undefined && isSvelteKit(context, app)) return true;
  const body = (file === context.module.file ? context.module : context.project.module(file))?.program.body ?? [];
  return (
    saysUseServer(body) || body.some((node) => node.type === 'ImportDeclaration' && node.source.value === 'server-only')
  );
});

function isSvelteKit({ project }: Context, folder: string): boolean {
  const read = (name: string): string | undefined => project.text(posix.join(folder, name));
  return (
    ['js', 'ts'].some((end) => read(`svelte.config.${end}`) !== undefined) ||
    /@sveltejs\/kit/.test(read('package.json') ?? '')
  );
}

/** Whether a comment before the declaration, statement or property at `node` says that it is public. */
export function isMarkedPublic({ module, node }: Code): boolean {
  const starts = publicStarts(module);
  for (let each = node; starts.size > 0 && each.parent && !each.type.endsWith('BlockStatement'); each = each.parent) {
    if (starts.has(each.start)) return true;
  }
  return false;
}

/** The offsets of the code that follows each `@page` comment. */
const publicStarts = memo((module: Module): Set<number> => {
  const gap = /(\s|\/\*[^]*?\*\/|\/\/.*)*/y;
  const marks = module.comments.filter(({ value }) => /(^|\n)[\s*]*@page(?![\w-])/.test(value));
  return new Set(marks.map(({ end }) => ((gap.lastIndex = end), end + gap.exec(module.code)![0].length)));
});

/** Why a name may not be taken from where it is declared, if so. `isOpen` tells the server-only files that may give it. */
export function whyServerOnly(
  context: Context,
  meaning: Meaning,
  isOpen: (file: string) => boolean,
): Refusal | undefined {
  const { module, variable, steps, foreign } = meaning;
  // A namespace's members are each asked about.
  if (namespaceSources.has(module)) return undefined;
  const files = foreign ? steps : [...steps, module.file];
  const isNamed = foreign && /^\$lib\/server(\/|$)|^\$env\/\w+\/private$/.test(foreign.imported.specifier);
  const file = files.find((each) => !isOpen(each) && isServerOnly(context, each));
  const node = declarationOf(variable);
  if ((!file && !isNamed) || (node && !foreign && isMarkedPublic({ module, node }))) return undefined;
  const name = variable.name.replace('*default*', 'the default export');
  return refusals.serverOnly(name, file ? context.project.label(file) : foreign!.imported.specifier);
}

/** The server action that a piece of code is or holds, if any. */
export const actionIn = memo((module: Module, root: Node): Refusal | undefined => {
  if (!module.code.includes('use server')) return undefined;
  let action = isFunction(root) && isExportedAction(module, root) ? (root as Node) : undefined;
  walk(root, (node) => {
    if (isFunction(node) && node.body.type === 'BlockStatement' && saysUseServer(node.body.body)) action ??= node;
  });
  return action && refusals.serverAction(placeOf({ module, node: action }));
});

/** What a `'use server'` module exports can be called from the browser, and runs on the server. */
function isExportedAction(module: Module, fn: Node): boolean {
  const declaration = fn.type === 'FunctionDeclaration' ? fn : fn.parent;
  if (!saysUseServer(module.program.body) || !/^(Function|Variable)Declarat/.test(declaration.type)) return false;
  return exposureOf(module, module.declaredBy(declaration)[0])?.by === 'export';
}
