// Finds page code that counts on what a module adds to the server's built-ins. Such a statement is no set-up.
import type { Code } from '../../analysis/code.ts';
import { globalPathOf, isGlobalCall } from '../../analysis/known-values.ts';
import type { Context } from '../../context.ts';
import type { Note } from '../../messages/diagnostics.ts';
import { addedOnTheServer } from '../../messages/notes.ts';
import { isCalled, isFunction, isWritten, keyOf, literalText, walk, type Node } from '../../parse/ast.ts';
import { BUILT_INS } from '../../parse/built-ins.ts';
import { memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import type { Slice } from '../3-slice/slice.ts';

interface Addition {
  /** `Array.prototype` or `Math`. */
  owner: string;
  key: string;
  at: Code;
}

const MAY_ADD = /\b(prototype|[A-Z]\w+)\.[\w$]+\s*(\?\?|\|\|)?=[^=]|\.defineProperty\(/;

/** What a module adds as it loads. A polyfill of a standard member is none: browsers have that. */
const additionsIn = memo((module: Module): Addition[] => {
  const found: Addition[] = [];
  const add = (object: Node | undefined, key: string | undefined): void => {
    const owner = object && globalPathOf(module, object);
    if (owner && key !== undefined && isNewTo(owner, key)) found.push({ owner, key, at: { module, node: object } });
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
  return globalPathOf(module, node.object) === owner;
}

export async function serverAdditionNotes({ decisions: { program }, selection: { shipped } }: Slice): Promise<Note[]> {
  const { context, sources } = program;
  const modules = new Set([context.module, ...Array.from(shipped.values(), ({ module }) => module)]);
  for (const module of program.flat?.modules ?? []) modules.add(module);
  for (const module of program.flat ? [] : modules)
    for (const imported of await bareImportsOf(context, module)) modules.add(imported);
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
    const { owner, key, at } = addition;
    const use = !ownKeys.has(key) && members.find((member) => isUseOf(addition, member));
    return use ? sources.noteAt(use, addedOnTheServer(`${owner}.${key}`, key, sources.placeOf(at))) : [];
  });
}
