// What the observer saw: the values of declarations once their modules have loaded, and what each statement did.
import type { Code } from '../../analysis/code.ts';
import type { Path } from '../../analysis/paths.ts';
import { observedCodeOf } from '../../evaluate/observed-code.ts';
import type { Cause, Heap, HeapMember, HeapObject, HeapValue } from '../../evaluate/observer/protocol.ts';
import { functionIdOf } from '../../evaluate/unit-code.ts';
import type { Refusal } from '../../messages/refusals.ts';
import type { Callable, Node } from '../../parse/ast.ts';
import { memo } from '../../parse/memo.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Statement } from '../2-flatten/statements.ts';

/** A place that holds a value: a variable, or a member or item of an object. */
export interface Slot {
  id: string;
  value: HeapValue;
}

export const memberSlot = (index: number, key: string, value: HeapValue): Slot => ({
  id: `${index}:${JSON.stringify(key)}`,
  value,
});
export const itemSlot = (index: number, position: number, value: HeapValue): Slot => ({
  id: `${index}[${position}]`,
  value,
});
export const membersOf = memo(
  (object: HeapObject): Map<string, HeapMember> => new Map(object.members.map((member) => [member.key, member])),
);

export interface Report {
  /** Set where all or a part of the statement could not be evaluated. */
  cause?: Cause;
  reads: Declaration[];
  /** A statement stands for the variables that its functions keep. `packages` is the state of those that were run. */
  changes: { target: Declaration | Statement | 'packages'; path: Path; isPrivate?: boolean }[];
  onlyFills: boolean;
}

export class Observation {
  /** Set where the evaluation as a whole gave no answer. */
  failure: Refusal | undefined;
  readonly objects: HeapObject[];
  readonly reports = new Map<Statement, Report>();
  /** By step. The first is that of the packages. */
  readonly #statements: (Statement | undefined)[];
  readonly #declarations: (Declaration | undefined)[];
  readonly #values = new Map<Declaration, Heap['cells'][number] & { id: string }>();
  #functions: Map<string, Code<Callable> & { statement: Statement }> | undefined;
  #declaredFunctions: Map<Node, Declaration> | undefined;

  constructor(
    statements: Statement[],
    declarations: (Declaration | undefined)[],
    described: Declaration[],
    heap?: Heap,
  ) {
    this.objects = heap?.objects ?? [];
    this.#statements = [undefined, ...statements];
    this.#declarations = declarations;
    heap?.cells.forEach((cell, index) => this.#values.set(described[index], { ...cell, id: `=${index}` }));
    heap?.steps.slice(1).forEach(({ cause, reads, changes, onlyFills }, index) => {
      this.reports.set(statements[index], {
        cause,
        onlyFills,
        reads: reads.map((cell) => declarations[cell]!),
        changes: changes.map((change) =>
          'cell' in change
            ? { target: declarations[change.cell] ?? 'packages', path: change.path }
            : { target: this.#statements[change.step] ?? 'packages', path: [], isPrivate: change.isPrivate },
        ),
      });
    });
  }

  declarationIn(cell: number): Declaration {
    return this.#declarations[cell]!;
  }

  /** Nothing for an object of a package's own. */
  makerOf({ born }: HeapObject): Statement | undefined {
    return this.#statements[born];
  }

  /** The code of a function, and the statement that it is written in. */
  functionOf({ text }: HeapObject): (Code<Callable> & { statement: Statement }) | undefined {
    this.#functions ??= new Map(
      [...this.reports.keys()].flatMap((statement) => {
        const { module } = statement;
        return observedCodeOf(module, statement.node).functions.map(
          (node) => [functionIdOf(module, node), { module, node, statement }] as const,
        );
      }),
    );
    return this.#functions.get(text ?? '');
  }

  /** The declaration whose name stands for a function. */
  declaredAs(object: HeapObject): Declaration | undefined {
    this.#declaredFunctions ??= new Map(
      this.#declarations.flatMap((each) => (each?.fn && !each.isReassigned ? [[each.fn, each] as const] : [])),
    );
    const fn = this.functionOf(object);
    return fn && this.#declaredFunctions.get(fn.node);
  }

  /** Nothing where the value, or one on the way to it, is not known or is no data member. */
  slotOf(declaration: Declaration, keys: string[] = []): Slot | undefined {
    const { literal } = declaration;
    const cell = literal
      ? { id: `=${functionIdOf(declaration.module, declaration.variable.identifiers[0] as Node)}`, value: literal.text }
      : this.#values.get(declaration);
    if (!cell || ('cause' in cell && cell.cause)) return undefined;
    let slot: Slot = { id: cell.id, value: cell.value };
    for (const key of keys) {
      const object = typeof slot.value === 'number' ? this.objects[slot.value] : undefined;
      const member = object && !object.isInDoubt ? membersOf(object).get(key) : undefined;
      if (!member || !('value' in member)) return undefined;
      slot = memberSlot(slot.value as number, key, member.value);
    }
    return slot;
  }

  /** Why a value could not be evaluated, and how many of `keys` lead to the part that could not. */
  causeAt(declaration: Declaration, keys: string[]): { cause: Cause; depth: number } | undefined {
    const cause = this.#values.get(declaration)?.cause;
    if (cause) return { cause, depth: 0 };
    for (const [index, key] of keys.entries()) {
      const holder = this.slotOf(declaration, keys.slice(0, index))?.value;
      const member = typeof holder === 'number' ? membersOf(this.objects[holder]).get(key) : undefined;
      if (member && 'cause' in member && member.cause) return { cause: member.cause, depth: index + 1 };
    }
    return undefined;
  }

  /** The objects at a path that may have unknown keys. */
  objectsAt(declaration: Declaration, path: Path): number[] {
    const step = (index: number, key: string | null): HeapValue[] => {
      const { members, items = [] } = this.objects[index];
      const values = members.flatMap((member) =>
        'value' in member && (key ?? member.key) === member.key ? [member.value] : [],
      );
      return key === null ? [...values, ...items] : values;
    };
    const objects = (values: (HeapValue | undefined)[]): number[] =>
      [...new Set(values)].filter((value) => typeof value === 'number');
    return path.reduce(
      (found, key) => objects(found.flatMap((index) => step(index, key))),
      objects([this.slotOf(declaration)?.value]),
    );
  }
}
