// The names that handlers and functions get on the page. They are the same in every build of the same source.
import { hash } from 'node:crypto';
import { posix } from 'node:path';
import type { Context } from '../context.ts';
import { isAbsolute, isInstalled, relativeTo } from '../modules/paths.ts';
import type { Project } from '../modules/project.ts';
import { keyOf, literalText, type Node } from '../parse/ast.ts';
import { memo } from '../parse/memo.ts';
import type { Module } from '../parse/module.ts';
import { findSites, type CallSite, type Sites } from './find.ts';

const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** Letters only, so that it never equals a number from the runtime's counter. */
function digest(...parts: unknown[]): string {
  const bytes = hash('sha256', JSON.stringify(parts), 'buffer').subarray(0, 9);
  return Array.from(bytes, (byte) => LETTERS[byte % LETTERS.length]).join('');
}

/** Names a module by its package and its path in it, which no machine, folder or bundler changes. */
const identityOf = memo((project: Project, { file, label }: Module): { id: string; isUnique: boolean } => {
  for (let folder = file; isAbsolute(folder) && folder !== posix.dirname(folder);) {
    folder = posix.dirname(folder);
    const text = project.text(posix.join(folder, 'package.json'));
    if (text === undefined) continue;
    const { name, version } = readManifest(text);
    // Several versions of one package can only meet in node_modules. Elsewhere a release should rename nothing.
    const id = `${name}@${isInstalled(file) ? version : ''}/${relativeTo(folder, file)}`;
    return { id: id.normalize(), isUnique: name !== undefined };
  }
  return { id: label.normalize(), isUnique: false };
});

function readManifest(text: string): { name?: string; version?: string } {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, '')) ?? {};
  } catch {
    return {};
  }
}

const handlerOrdinals = memo(
  (sites: Sites) => new Map([...sites.values()].filter((site) => site.format.handler).map((site, n) => [site, n])),
);

/** The default name of a handler site on the page. */
export function pageNameOf({ project, options }: Context, site: CallSite): string {
  const sites = findSites(site.module, options.replace);
  const { id, isUnique } = identityOf(project, site.module);
  // Packages with no name can share a path, so there the text tells their handlers apart.
  const text = isUnique ? '' : site.module.textOf(site.call).replace(/\s/g, '');
  return `_$H${digest(id, handlerOrdinals(sites).get(site), text)}`;
}

/** Whether the source shows that a handler site is given no name. */
export function hasDefaultName({ call }: CallSite): boolean {
  const [object, options] = call.arguments;
  if (!options) return object?.type !== 'SpreadElement';
  const isOther = (member: Node): boolean => member.type === 'Property' && (keyOf(member) ?? 'name') !== 'name';
  return options.type === 'ObjectExpression' && options.properties.every(isOther);
}

/** The name that every run of a handler site gives, where the source shows it. */
export function fixedNameOf(context: Context, site: CallSite): string | undefined {
  const [object, options] = site.call.arguments;
  if (object?.type === 'SpreadElement' || (options && options.type !== 'ObjectExpression')) return undefined;
  for (const property of options?.properties.toReversed() ?? []) {
    if (property.type !== 'Property' || keyOf(property) === undefined) return undefined;
    if (keyOf(property) !== 'name') continue;
    const name = literalText(property.value);
    return name !== undefined && /^[$_\p{ID_Start}][$\p{ID_Continue}]*$/u.test(name) ? name : undefined;
  }
  const isNamedByUs = site.runsOnce && context.isIncluded(site.module.file);
  return isNamedByUs ? pageNameOf(context, site) : undefined;
}

/** The key under which a site's plan has a function's text, and with which the function is marked at run time. */
export const functionKeyOf = memo((project: Project, module: Module, node: Node): string =>
  digest(identityOf(project, module).id, module.locate(node.start), module.textOf(node).replace(/\s/g, '')),
);
