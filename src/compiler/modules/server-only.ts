// Which modules are for the server alone, by the rules of the frameworks.
import { posix } from 'node:path';
import type { Node } from '../parse/ast.ts';
import { entryOf, memo } from '../parse/memo.ts';
import type { Module } from '../parse/module.ts';
import { isInstalled } from './paths.ts';
import type { Project, Reader } from './project.ts';

/** A module that imports one of these says that it is server-only. */
export const SERVER_MARKERS = /^(server-only)$/;

export const saysUseServer = (statements: Node[]): boolean =>
  statements.some((node) => node.type === 'ExpressionStatement' && node.directive === 'use server');

/** Whether an import is of what a framework gives to the server alone, and has no file of the project. */
export const isServerSpecifier = (specifier: string): boolean =>
  /^\$lib\/server(\/|$)|^\$env\/\w+\/private$/.test(specifier);

const answers = memo<[generation: object], Map<string, boolean>>(() => new Map());

/** `reader.module` is the one being compiled, whose text need not be what is on disk. */
export function isServerOnly({ project, module: own }: Reader & { module: Module }, file: string): boolean {
  if (file === own.file) return isPlacedOnServer(project, file) || saysSo(own);
  return entryOf(answers(project.generation), file, () => {
    if (isPlacedOnServer(project, file)) return true;
    const module = /use server|server-only/.test(project.text(file) ?? '') && project.module(file);
    return module ? saysSo(module) : false;
  });
}

function saysSo({ program: { body } }: Module): boolean {
  return (
    saysUseServer(body) ||
    body.some((node) => node.type === 'ImportDeclaration' && SERVER_MARKERS.test(String(node.source.value)))
  );
}

function isPlacedOnServer(project: Project, file: string): boolean {
  // Folders above the project's root say nothing about its files.
  if (/(^|\/)\.server\/|\.server\.[^/]+$/.test(project.label(file))) return true;
  const [, app] = /^(.*)\/src\/lib\/server(\/|\.\w+$)/.exec(file) ?? [];
  return app !== undefined && !isInstalled(file) && isSvelteKit(project, app);
}

function isSvelteKit(project: Project, folder: string): boolean {
  const read = (name: string): string | undefined => project.text(posix.join(folder, name));
  return (
    ['js', 'ts'].some((end) => read(`svelte.config.${end}`) !== undefined) ||
    /@sveltejs\/kit/.test(read('package.json') ?? '')
  );
}
