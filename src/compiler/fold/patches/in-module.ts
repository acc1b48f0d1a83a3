// The changes to built-ins that one parsed module makes.
import { builtInChanged, builtInMayChange, prototypeChanged, type Reason } from '../../messages/reasons.ts';
import type { Path } from '../../evaluate/protocol.ts';
import { importOf } from '../../modules/exports.ts';
import { ESSENTIAL, GLOBAL_OBJECT, MADE_BY_NAME, PATCHABLE } from '../../modules/patch-clues.ts';
import type { Sites } from '../../sites/find.ts';
import { isCallable, isCalled, isWritten, keyOf, literalText, memberChain, walk, type Node } from '../../parse/ast.ts';
import { METHOD_FLOWS } from '../../analysis/built-ins.ts';
import { globalPathOf, valueOf } from '../../analysis/known-values.ts';
import { memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import { escapesOf, type Escape } from '../escapes/follow-value.ts';
import { isNeverRun } from './never-run.ts';

/** A sure or possible change to a built-in. It concerns code that names both `owner` and `key`, where they are set. */
export interface Patch {
  reason: Reason;
  owner?: string;
  key?: string;
}

export interface Findings {
  patches: Patch[];
  /** The built-ins that are handed to code which is not followed. */
  escaped: string[];
  /** Writes to the prototype of a variable's value. They count for each built-in that has escaped anywhere. */
  strayWrites: { place: string; key?: string }[];
}

/** Functions that are given a prototype only to look at it, or to inherit from it. */
const INSPECTORS = /^(Object|Reflect)\.(create|get\w*|has|ownKeys|apply|construct)$/;

export function prototypePatch(name: string, place: string, key: string | undefined): Patch {
  // What is added to every object can be read by any key.
  return {
    reason: builtInChanged(name, place),
    owner: MADE_BY_NAME.test(name) ? name : undefined,
    key: name === 'Object' ? undefined : key,
  };
}

export const findPatches = memo((sites: Sites, module: Module): Findings => {
  const found: Findings = { patches: [], escaped: [], strayWrites: [] };
  const escapesFrom = (node: Node): Escape[] =>
    isCalled(memberChain(node).end) && !memberChain(node).path.at(-1)?.startsWith('__define')
      ? []
      : escapesOf(module, sites, [node]).filter(({ anchor }) => !isNeverRun(module, sites, anchor));

  const changeStatic = (name: string, node: Node, key: string | undefined, isAliased = false): void => {
    const owner = ESSENTIAL.test(name) && (!isAliased || name === 'JSON') ? undefined : name;
    found.patches.push({ reason: builtInChanged(name, module.place(node)), owner, key });
  };

  /**
   * `path` leads from the built-in to what the escape is about. After `const A = Array`, a write to `A.x` or `A[k].x`
   * concerns only code that names `Array`, as handing it to unknown code does. The clues rely on that.
   */
  const weigh = (name: string, path: Path, escape: Escape, isAliased = false): void => {
    const isPrototype = path.length === 1 && (path[0] === 'prototype' || (path[0] === null && isWrite(escape)));
    if (path.length > 0 && !isPrototype) return;
    const place = module.place(escape.node);
    for (const key of isWrite(escape) ? keysWrittenBy(escape.node) : []) {
      if (!isPrototype) changeStatic(name, escape.node, key, isAliased);
      else if (isAliased && path[0] === null) found.patches.push({ ...prototypePatch(name, place, key), owner: name });
      else found.patches.push(prototypePatch(name, place, key));
    }
    if (escape.kind !== 'escape' || isOnlyUsed(module, escape.node, isPrototype)) return;
    const reason = builtInMayChange(name, place);
    if (isPrototype) return void found.patches.push({ ...prototypePatch(name, place, undefined), reason });
    found.escaped.push(name);
    found.patches.push({ reason, owner: name === 'JSON' ? undefined : name });
  };

  for (const use of module.globalUses) {
    if (PATCHABLE.has(use.name)) {
      if (!isWritten(use)) {
        const escapes = escapesFrom(use).filter((escape) => isWrite(escape) || !isSchemaType(use));
        for (const escape of escapes) weigh(use.name, escape.path, escape, use.parent.type !== 'MemberExpression');
      } else if (!isNeverRun(module, sites, use)) changeStatic(use.name, use, undefined);
    } else if (GLOBAL_OBJECT.test(use.name)) {
      for (const escape of escapesFrom(use)) {
        const [name, ...path] = escape.path;
        if (name && PATCHABLE.has(name)) weigh(name, path, escape);
        if (escape.path.length > 0 || !isWrite(escape)) continue;
        for (const key of keysWrittenBy(escape.node))
          if (key && PATCHABLE.has(key)) changeStatic(key, escape.node, undefined);
      }
    }
  }

  walk(module.program, (node) => {
    const source = prototypeSourceAt(module, node);
    if (!source) return;
    for (const escape of escapesFrom(node)) {
      if (escape.path.length > 0 || !isWrite(escape)) continue;
      const place = module.place(escape.node);
      for (const written of keysWrittenBy(escape.node)) {
        if (source === 'reflective') found.patches.push({ reason: prototypeChanged(place), key: written });
        else found.strayWrites.push({ place, key: written });
      }
    }
  });
  return found;
});

/**
 * Whether an expression gives a prototype which may be a built-in's, though no built-in is named. A reflective one gets
 * there from an instance or a name, so no built-in need have been passed on.
 */
function prototypeSourceAt(module: Module, node: Node): 'reflective' | 'variable' | undefined {
  const isOwnObject = (value: Node | undefined): boolean =>
    value?.type === 'ThisExpression' || (value !== undefined && isProjects(module, value));
  if (
    node.type === 'CallExpression' &&
    /^(Object|Reflect)\.getPrototypeOf$/.test(globalPathOf(module, node.callee) ?? '')
  ) {
    return isOwnObject(node.arguments[0]) ? undefined : 'reflective';
  }
  if (node.type !== 'MemberExpression' || isWritten(node) || isOwnObject(node.object)) return undefined;
  const { object } = node;
  if (keyOf(node) === '__proto__') return 'reflective';
  if (keyOf(node) !== 'prototype' || globalPathOf(module, object) !== undefined) return undefined;
  if (object.type !== 'MemberExpression') return 'variable';
  if (keyOf(object) === 'constructor') return isOwnObject(object.object) ? undefined : 'reflective';
  const isByName = keyOf(object) === undefined && GLOBAL_OBJECT.test(globalPathOf(module, object.object) ?? '');
  return isByName ? 'reflective' : 'variable';
}

/** Whether a name stands for a function or class of the program's own. */
function isProjects(module: Module, node: Node): boolean {
  const variable = module.variableAt(node);
  const value = variable && valueOf(variable);
  return variable !== undefined && (importOf(variable) !== undefined || (value !== undefined && isCallable(value)));
}

/** As in `{ size: Number }` and `{ type: [String, Number] }`. Such an object may go anywhere: only a write counts. */
function isSchemaType(use: Node): boolean {
  const { parent } = use.parent.type === 'ArrayExpression' ? use.parent : use;
  return parent.type === 'Property' && !parent.shorthand;
}

function isWrite({ kind, method }: Escape): boolean {
  return kind === 'write' || method?.startsWith('__define') === true;
}

/** The members that a write changes; `undefined` is any. */
function keysWrittenBy(write: Node): (string | undefined)[] {
  const plain = (key: string | undefined): string | undefined =>
    /^(?!__|prototype$)[\w$]+$/.test(key ?? '') ? key : undefined;
  if (write.type === 'MemberExpression') return [plain(keyOf(write))];
  if (write.type !== 'CallExpression' || write.callee.type !== 'MemberExpression') return [undefined];
  const [, ...sources] = write.arguments;
  if (!/^(assign|defineProperties)$/.test(keyOf(write.callee) ?? ''))
    return [plain(sources[0] && literalText(sources[0]))];
  return sources.flatMap((source) =>
    source.type === 'ObjectExpression'
      ? source.properties.map((property) => (property.type === 'Property' ? plain(keyOf(property)) : undefined))
      : [undefined],
  );
}

/** Whether a built-in that seems to escape is only constructed, extended, called back or looked at. */
function isOnlyUsed(module: Module, node: Node, isPrototype: boolean): boolean {
  const { parent } = node;
  if (parent.type === 'CallExpression') {
    const isCallback =
      parent.callee.type === 'MemberExpression' && METHOD_FLOWS.get(keyOf(parent.callee) ?? '')?.callback;
    return Boolean(isCallback) || INSPECTORS.test(globalPathOf(module, parent.callee) ?? '');
  }
  if (parent.type === 'Property' && keyOf(parent) === '__proto__') return true;
  if (isPrototype) return parent.type === 'BinaryExpression';
  if (parent.type === 'NewExpression') return parent.callee === node;
  return /^(Class|JSX|TaggedTemplate)/.test(parent.type);
}
