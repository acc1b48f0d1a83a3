// Finds page code that counts on what a module adds to the server's global object or built-ins.
import type { Context } from '../../context.ts';
import { noteAt, type Note } from '../../messages/diagnostics.ts';
import { addedOnTheServer } from '../../messages/notes.ts';
import { isCalled, isFunction, isWritten, keyOf, literalText, walk, type Node } from '../../parse/ast.ts';
import { BUILT_INS } from '../../parse/built-ins.ts';
import { globalPathOf, isGlobalCall } from '../../analysis/known-values.ts';
import { memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import type { Selection } from '../choice/selection.ts';
import type { Code } from '../code.ts';
import { isOnPages } from '../names/globals.ts';

interface Addition {
  /** `Array.prototype`, `Math` or `globalThis`. */
  owner: string;
  key: string;
  place: string;
}

const MAY_ADD = /\b(globalThis|global|prototype|[A-Z]\w+)\.[\w$]+\s*(\?\?|\|\|)?=[^=]|\.defineProperty\(/;

/** What a module adds as it loads. A polyfill of a standard member is none: browsers have that. */
const additionsIn = memo((module: Module): Addition[] => {
  const found: Addition[] = [];
  const add = (object: Node | undefined, key: string | undefined): void => {
    const owner = object && globalPathOf(module, object)?.replace(/^global$/, 'globalThis');
    if (owner && key !== undefined && isNewTo(owner, key)) found.push({ owner, key, place: module.place(object) });
  };
  if (!MAY_ADD.test(module.code)) return found;
  walk(module.program, (node) => {
    if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression') {
      add(node.left.object, keyOf(node.left));
    } else if (node.type === 'CallExpression' && isGlobalCall(module, node, 'Object.defineProperty')) {
      add(node.arguments[0], node.arguments[1] && literalText(node.arguments[1]));
    }
    return !isFunction(node);
  });
  return found;
});

function isNewTo(owner: string, key: string): boolean {
  if (owner === 'globalThis') return !isOnPages(key);
  const [, name, isPrototype] = /^(\w+)(\.prototype)?$/.exec(owner) ?? [];
  const builtIn = BUILT_INS.has(name) ? Reflect.get(globalThis, name) : undefined;
  const object = isPrototype ? builtIn?.prototype : builtIn;
  // The program may be running in this very process, and have made the addition here too.
  return Boolean(object) && !/\[native code\]/.test(String(Object.getOwnPropertyDescriptor(object, key)?.value));
}

/** The project's modules that one imports for their effects alone, where those may add something. */
async function bareImportsOf({ project, resolve }: Context, module: Module): Promise<Module[]> {
  const found: Module[] = [];
  for (const node of module.program.body) {
    if (node.type !== 'ImportDeclaration' || node.specifiers.length > 0) continue;
    const target = await project.target(literalText(node.source)!, module.file, resolve);
    const imported =
      target.kind === 'project' && MAY_ADD.test(project.text(target.file) ?? '') && project.module(target.file);
    if (imported) found.push(imported);
  }
  return found;
}

function isUseOf({ owner, key }: Addition, { module, node }: Code): boolean {
  if (node.type !== 'MemberExpression' || keyOf(node) !== key) return false;
  if (owner.endsWith('.prototype')) return isCalled(node);
  return globalPathOf(module, node.object)?.replace(/^(window|self)$/, 'globalThis') === owner;
}

export async function serverAdditionNotes(context: Context, { shipped }: Selection): Promise<Note[]> {
  const modules = new Set([context.module, ...Array.from(shipped.values(), ({ module }) => module)]);
  for (const module of modules) for (const imported of await bareImportsOf(context, module)) modules.add(imported);
  const additions = [...modules]
    .flatMap((module) => additionsIn(module))
    .filter(({ key }) => !context.options.globals.includes(key));
  if (additions.length === 0) return [];

  const members: Code[] = [];
  const ownKeys = new Set<string | undefined>();
  for (const { module, node: root, uses } of shipped.values()) {
    walk(root, (node) => {
      if (node.type === 'MemberExpression' && !isWritten(node)) members.push({ module, node });
      else if (/^(MemberExpression|Property|MethodDefinition|PropertyDefinition)$/.test(node.type))
        ownKeys.add(keyOf(node as never));
      return !uses.dead.includes(node);
    });
  }
  return additions.flatMap((addition) => {
    const { owner, key, place } = addition;
    const use = !ownKeys.has(key) && members.find((member) => isUseOf(addition, member));
    return use ? noteAt(use.module, use.node, addedOnTheServer(`${owner}.${key}`, key, place)) : [];
  });
}
