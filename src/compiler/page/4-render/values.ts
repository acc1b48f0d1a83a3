// Writes the parts of observed values that were demanded. An object that is held twice gets a name, and so stays one.
import { accessorRest, toExpression } from '../../../runtime/function-text/method.ts';
import { writeExpression } from '../../../runtime/serialize/serialize.ts';
import type { Code } from '../../analysis/code.ts';
import type { HeapMember, HeapObject } from '../../evaluate/observer/protocol.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import { accessorOf, characterOf, lengthOf, lockOf, wholeOf } from '../3-slice/demand.ts';
import { itemSlot, memberSlot, type Observation, type Slot } from '../3-slice/observation.ts';
import { listOf, type Fragment, type Line, type Tags } from './fragments.ts';

export interface ValueHost {
  observation: Observation;
  marks: ReadonlySet<unknown>;
  tags: Tags;
  nameOf: (declaration: Declaration) => string;
  textOf: (fn: Code) => string;
}

/** Written plainly, `__proto__` would set the prototype. */
export const keyText = (key: string): string => (key === '__proto__' ? '["__proto__"]' : writeExpression(key));

export class ValueWriter {
  /** The declarations of the objects that have names. Each comes after those that it holds. */
  readonly lines: Line[] = [];
  readonly #host: ValueHost;
  readonly #holders = new Map<number, number>();
  readonly #names = new Map<number, string>();
  readonly #states = new Map<number, 'open' | 'cyclic' | 'done'>();
  #label: string | undefined;

  /** `roots` are all the slots that will be written, each with the name of the constant that it is, if any. */
  constructor(host: ValueHost, roots: { slot: Slot; name?: string }[]) {
    this.#host = host;
    const waiting = roots.map(({ slot }) => slot);
    for (const slot of waiting) {
      const index = this.#objectIn(slot);
      if (index === undefined) continue;
      this.#holders.set(index, (this.#holders.get(index) ?? 0) + 1);
      if (this.#holders.get(index) === 1) for (const inner of this.#slotsOf(index)) waiting.push(inner);
    }
    for (const { slot, name } of roots) {
      const index = this.#objectIn(slot);
      if (name && index !== undefined && this.#holders.get(index)! > 1 && !this.#names.has(index))
        this.#names.set(index, name);
    }
  }

  /** The expression for a slot's value. The statements that it needs count towards `label`. */
  write(slot: Slot, label: string): Fragment[] {
    this.#label = label;
    return this.#slot(slot);
  }

  #objectIn({ id, value }: Slot): number | undefined {
    if (typeof value !== 'number') return undefined;
    const { observation, marks } = this.#host;
    const object = observation.objects[value];
    return object.kind !== 'function' || (marks.has(wholeOf(id)) && !observation.declaredAs(object))
      ? value
      : undefined;
  }

  #slotsOf(index: number): Slot[] {
    const { members, items = [] } = this.#host.observation.objects[index];
    const slots = members.flatMap((member) => ('value' in member ? memberSlot(index, member.key, member.value) : []));
    return [...slots, ...items.map((item, position) => itemSlot(index, position, item))].filter(({ id }) =>
      this.#host.marks.has(id),
    );
  }

  #slot(slot: Slot): Fragment[] {
    const { id, value } = slot;
    const { observation, marks, nameOf } = this.#host;
    const object = typeof value === 'number' ? observation.objects[value] : undefined;
    if (object && object.kind !== 'function') return this.#object(value as number, id);
    const whole = wholeOf(id);
    const standIn = {
      text: object ? '()=>{}' : standInFor(slot, marks),
      when: id,
      unless: whole,
    };
    if (!marks.has(whole)) return [standIn];
    const declaration = object && observation.declaredAs(object);
    if (object && !declaration) return [...this.#object(value as number, whole), standIn];
    return [{ text: declaration ? nameOf(declaration) : (value as string), when: whole }, standIn];
  }

  #object(index: number, when: unknown): Fragment[] {
    const object = this.#host.observation.objects[index];
    if (this.#holders.get(index) === 1) return this.#locked(index, this.#contents(index, object, when));
    if (!this.#names.has(index)) this.#names.set(index, `_$v${this.#names.size}`);
    const name = this.#names.get(index)!;
    const own = object.kind === 'function' ? this.#host.observation.functionOf(object)!.node : `${index}`;
    const declare = (keyword: Line['keyword'], fragments: Fragment[]): void =>
      void this.lines.push({ keyword, when: own, label: this.#label, fragments });
    const text = (part: string): Fragment => ({ text: part, when: own });

    const state = this.#states.get(index);
    if (state === 'open') {
      // It holds itself, so it starts empty and is filled later.
      const bare = object.hasNoPrototype ? '{__proto__:null}' : '{}';
      declare('const', [
        text(`${name}=${object.items ? `new ${object.kind}` : object.kind === 'array' ? '[]' : bare}`),
      ]);
      this.#states.set(index, 'cyclic');
    } else if (!state) {
      this.#states.set(index, 'open');
      const contents = this.#contents(index, object, own);
      if (this.#states.get(index) === 'open') declare('const', [text(`${name}=`), ...this.#locked(index, contents)]);
      else {
        const [before, after] = object.items
          ? ['(', `).forEach((value,key)=>${name}.${object.kind === 'Map' ? 'set(key,value)' : 'add(value)'})`]
          : [`Object.defineProperties(${name},Object.getOwnPropertyDescriptors(`, '))'];
        const lock = object.lock && !object.items ? this.#locked(index, [text(name)]) : [];
        declare(undefined, [text(before), ...contents, text(`${after};`), ...lock, text(lock.length > 0 ? ';' : '')]);
      }
      this.#states.set(index, 'done');
    }
    return [{ text: name, when }];
  }

  #locked(index: number, fragments: Fragment[]): Fragment[] {
    const { lock } = this.#host.observation.objects[index];
    const when = lockOf(index);
    if (!lock || !this.#host.marks.has(when)) return fragments;
    return [{ text: `Object.${lock}(`, when }, ...fragments, { text: ')', when }];
  }

  #contents(index: number, object: HeapObject, when: unknown): Fragment[] {
    const { observation, marks, tags, textOf } = this.#host;
    if (object.kind === 'function') return [{ text: toExpression(textOf(observation.functionOf(object)!)), when }];
    const whole = wholeOf(index);
    const members = object.members.filter(({ key }) => marks.has(memberSlot(index, key, null).id));
    if (object.kind === 'array' && marks.has(whole)) return this.#elements(index, members, when);

    const properties: { when: unknown; fragments: Fragment[] }[] = members.map((member) =>
      this.#property(index, member),
    );
    if (object.hasNoPrototype) properties.unshift({ when, fragments: [{ text: '__proto__:null', when }] });
    const literal = [{ text: '{', when }, ...listOf(properties, when, tags), { text: '}', when }];
    if (!marks.has(whole) || (object.kind !== 'leaf' && !object.items)) return literal;

    // Its members are primitives, so whatever has the whole of it can do without them.
    const standIn = literal.map((fragment) => ({ ...fragment, unless: whole }));
    const text = (part: string): Fragment => ({ text: part, when: whole });
    if (!object.items) return [text(object.text!), ...standIn];
    const items = object.items.flatMap((item, position) => {
      const before = object.kind === 'Set' || position % 2 === 1 ? ',' : '],[';
      return [text(position === 0 ? '' : before), ...this.#slot(itemSlot(index, position, item))];
    });
    const [open, close] = items.length === 0 ? ['', ''] : object.kind === 'Map' ? ['[[', ']]'] : ['[', ']'];
    return [text(`new ${object.kind}(${open}`), ...items, text(`${close})`), ...standIn];
  }

  /** An element that a function does not read is a hole for it. */
  #elements(index: number, members: HeapMember[], when: unknown): Fragment[] {
    const values = new Map(members.map((member) => [member.key, 'value' in member ? member.value : null]));
    const length = Number(values.get('length'));
    const { tags } = this.#host;
    const fragments: Fragment[] = [{ text: '[', when }];
    for (let position = 0; position < length; position++) {
      const slot = values.has(`${position}`) ? memberSlot(index, `${position}`, values.get(`${position}`)!) : undefined;
      if (slot) for (const fragment of this.#slot(slot)) fragments.push(fragment);
      if (position < length - 1 || !slot || tags(slot.id).length < tags(when).length)
        fragments.push({ text: ',', when });
    }
    return [...fragments, { text: ']', when }];
  }

  #property(index: number, member: HeapMember): { when: string; fragments: Fragment[] } {
    const { observation, marks, textOf } = this.#host;
    const slot = memberSlot(index, member.key, 'value' in member ? member.value : null);
    const when = slot.id;
    if ('value' in member) return { when, fragments: [{ text: `${keyText(member.key)}:`, when }, ...this.#slot(slot)] };
    const accessor = accessorOf(when);
    const result = { id: when, value: member.result ?? 'undefined' };
    const resultText = marks.has(wholeOf(when)) ? result.value : standInFor(result, marks);
    const asResult = { text: `${keyText(member.key)}:${resultText}`, when, unless: accessor };
    if (!marks.has(accessor)) return { when, fragments: [asResult] };
    const accessors = (['get', 'set'] as const).flatMap((kind) => {
      const fn =
        member[kind] === undefined ? undefined : observation.functionOf(observation.objects[member[kind] as number])!;
      return fn ? `${kind} ${writeExpression(member.key)}${accessorRest(kind, textOf(fn))}` : [];
    });
    return { when, fragments: [{ text: accessors.join(','), when: accessor }, asResult] };
  }
}

/** A primitive of the same type that tests the same. A string keeps its length and the characters that are read. */
function standInFor({ id, value }: Slot, marks: ReadonlySet<unknown>): string {
  const text = value as string;
  if (text.startsWith('"')) {
    const string = JSON.parse(text) as string;
    if (string === '' || !marks.has(lengthOf(id))) return string === '' ? text : '"*"';
    const masked = string.replace(/[^]/g, (character, position: number) =>
      marks.has(characterOf(id, position)) ? character : '*',
    );
    return /^\*{9,}$/.test(masked) ? `"*".repeat(${masked.length})` : writeExpression(masked);
  }
  if (text.startsWith('Symbol')) return 'Symbol()';
  if (text.startsWith('BigInt')) return text === 'BigInt("0")' ? text : 'BigInt(1)';
  return Number(text) ? '1' : text;
}
