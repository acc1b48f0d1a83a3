// What the source puts into a variable's value after it is made: `a.b = c`, `a.push(c)`, `Object.assign(a, b)`.
import { memberChain, type Node } from '../../parse/ast.ts';
import { memo } from '../../parse/memo.ts';
import { readsOf, type Module, type Variable } from '../../parse/module.ts';
import { flowOfGlobal, METHOD_FLOWS } from '../built-ins.ts';
import type { Declared } from '../code.ts';
import { globalPathOf } from '../known-values.ts';
import type { Path } from '../paths.ts';
import { keyAt } from './objects.ts';
import { once, type Addition, type Frame, type Origin } from './origin.ts';
import type { Origins } from './origins.ts';

/** `as` says what becomes of `source` at `path`: it is the value there, one of its items, or gives it its members. */
interface Store {
  path: Path;
  source: Node;
  as: 'value' | 'items' | 'members';
}

export const storesInto = memo((module: Module, variable: Variable): Store[] =>
  readsOf(variable).flatMap((read): Store[] => {
    const { path: keys, end: named } = memberChain(read);
    const isComputed = named.parent.type === 'MemberExpression' && named.parent.object === named;
    const [path, end]: [Path, Node] = isComputed ? [[...keys, null], named.parent] : [keys, named];
    const { parent } = end;
    if (parent.type === 'AssignmentExpression' && parent.left === end && path.length > 0)
      return [{ path, source: parent.right, as: 'value' }];
    if (parent.type !== 'CallExpression') return [];
    const isMethod = parent.callee === end;
    const isSubject = parent.arguments[0] === end;
    const flow = isMethod
      ? METHOD_FLOWS.get(path.at(-1) ?? '')
      : isSubject && flowOfGlobal(globalPathOf(module, parent.callee));
    if (!flow || !flow.mutates || !flow.stores) return [];
    const as = flow.stores;
    return parent.arguments
      .slice(isMethod ? 0 : 1)
      .map((source) => ({ path: isMethod ? path.slice(0, -1) : path, source, as }));
  }),
);

export function additionsTo(origins: Origins, { module, variable }: Declared, frame: Frame): Addition[] {
  return storesInto(module, variable).flatMap(({ path, source, as }): Addition | Addition[] => {
    const values = once(() =>
      source.type === 'SpreadElement'
        ? origins.at(origins.of({ module, node: source.argument }, frame), [null])
        : origins.of({ module, node: source }, frame),
    );
    if (as === 'members') {
      const properties = source.type === 'ObjectExpression' ? source.properties : [undefined];
      return properties.map((each) => {
        const key = each?.type === 'Property' ? keyAt(each) : null;
        return { path: [...path, key], isItem: false, values: once(() => origins.at(values(), [key])) };
      });
    }
    return { path: as === 'items' ? [...path, null] : path, isItem: as === 'items', values };
  });
}

export function withAdditions(values: Origin[], additions: Addition[]): Origin[] {
  if (additions.length === 0) return values;
  return values.map((value) => ({ ...value, additions: [...(value.additions ?? []), ...additions] }));
}
