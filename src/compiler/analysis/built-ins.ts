// What built-in functions and methods do with the values that they are given. Folds and page code both ask here.
import { TYPED_ARRAYS, words } from '../parse/built-ins.ts';

/** The subject is a method's receiver, or a global function's first argument. */
export interface Flow {
  /**
   * What the result has of the subject.
   * - `item`: one of its items. `items`: a new list of them. `nested`: the same, flattened. `entries`: a list of pairs.
   * - `keyed`: an object made from its pairs. `heir`: an object that inherits from it.
   * - `mapped`: a list of whatever the callback returns. `reduced`: that value itself.
   * - `copy`: new data that shares nothing with it.
   * Where this is absent, the result is a primitive.
   */
  returns?: 'subject' | 'item' | 'items' | 'nested' | 'entries' | 'keyed' | 'heir' | 'mapped' | 'reduced' | 'copy';
  /** What the callback's parameters receive, in order. A Map's or Set's `forEach` passes an item second too. */
  callback?: ('item' | 'index' | 'subject')[];
  /** Whether it changes the subject. */
  mutates?: true;
  /** Whether it makes the subject refuse changes. */
  locks?: true;
  /** What it keeps of its other arguments, in the subject or in the result: each as an item, or their members. */
  stores?: 'items' | 'members';
}

const flows = (names: string, flow: Flow): [string, Flow][] => words(names).map((name) => [name, flow]);
const indexed: Flow['callback'] = ['item', 'index', 'subject'];

/** The methods of arrays, Maps, Sets and dates, by name. */
export const METHOD_FLOWS: ReadonlyMap<string, Flow> = new Map([
  ...flows(
    `includes indexOf lastIndexOf join has hasOwnProperty toString toJSON toISOString getTime getUTCFullYear
    getUTCMonth getUTCDate getUTCDay getUTCHours getUTCMinutes getUTCSeconds toUTCString`,
    {},
  ),
  ...flows('at get', { returns: 'item' }),
  ...flows('slice values keys toReversed', { returns: 'items' }),
  ...flows('concat toSpliced with', { returns: 'items', stores: 'items' }),
  ...flows('flat', { returns: 'nested' }),
  ...flows('entries', { returns: 'entries' }),
  ...flows('forEach', { callback: ['item', 'item', 'subject'] }),
  ...flows('some every findIndex findLastIndex', { callback: indexed }),
  ...flows('find findLast', { callback: indexed, returns: 'item' }),
  ...flows('filter', { callback: indexed, returns: 'items' }),
  ...flows('map', { callback: indexed, returns: 'mapped' }),
  ...flows('flatMap', { callback: indexed, returns: 'reduced' }),
  ...flows('reduce reduceRight', { callback: ['item', 'item', 'index', 'subject'], returns: 'reduced' }),
  ...flows('toSorted', { callback: ['item', 'item'], returns: 'items' }),
  ...flows('sort', { callback: ['item', 'item'], returns: 'subject', mutates: true }),
  ...flows('reverse copyWithin', { returns: 'subject', mutates: true }),
  ...flows('splice add set fill', { returns: 'subject', mutates: true, stores: 'items' }),
  ...flows('pop shift', { returns: 'item', mutates: true }),
  ...flows('push unshift', { mutates: true, stores: 'items' }),
  ...flows('delete clear', { mutates: true }),
]);

/** Global functions and constructors, by dotted name. `*` is each member. */
const FUNCTION_FLOWS: ReadonlyMap<string, Flow> = new Map([
  ...flows(
    `String Number Boolean BigInt parseInt parseFloat isNaN isFinite encodeURI encodeURIComponent decodeURI
    decodeURIComponent Array.isArray Object.hasOwn Object.is Object.isFrozen Math.* Number.* console.*`,
    {},
  ),
  ...flows('Date RegExp URL URLSearchParams Object.keys Object.getOwnPropertyNames', { returns: 'copy' }),
  ...flows('Object.freeze Object.seal Object.preventExtensions', { returns: 'subject', locks: true }),
  ...flows('Object.assign Object.defineProperties', { returns: 'subject', mutates: true, stores: 'members' }),
  ...flows('Object.defineProperty Object.setPrototypeOf', { returns: 'subject', mutates: true }),
  ...flows('Reflect.set Reflect.defineProperty Reflect.deleteProperty Reflect.setPrototypeOf', { mutates: true }),
  ...flows('Object.values Set WeakSet', { returns: 'items' }),
  ...flows('Array.from', { returns: 'items', callback: ['item', 'index'] }),
  ...flows('Object.entries', { returns: 'entries' }),
  ...flows('Object.fromEntries Map WeakMap', { returns: 'keyed' }),
  ...flows('Object.create', { returns: 'heir' }),
]);

export function flowOfGlobal(name: string | undefined): Flow | undefined {
  return name === undefined
    ? undefined
    : (FUNCTION_FLOWS.get(name) ?? FUNCTION_FLOWS.get(name.replace(/\.\w+$/, '.*')));
}

/** Whether a global function neither changes its arguments nor keeps or returns any part of them. */
export function onlyReads(name: string | undefined): boolean {
  const flow = flowOfGlobal(name);
  return flow !== undefined && !flow.mutates && (flow.returns ?? 'copy') === 'copy';
}

/** Constructors whose instance shares the memory of a buffer that it is given. */
export const VIEWS: ReadonlySet<string> = new Set(['DataView', ...TYPED_ARRAYS]);

/** String methods that take a RegExp and leave it as they found it. */
export const PATTERN_METHODS = /^(replace|replaceAll|match|matchAll|search|split)$/;

/** Why a call of this global function gives another result each time, if it does. */
export function volatilityOf(name: string): 'clock' | 'random' | undefined {
  if (/^(Date|(Date|performance)\.now|Temporal\.Now\.\w+)$/.test(name)) return 'clock';
  return /^(Math\.random|crypto\.(randomUUID|getRandomValues))$/.test(name) ? 'random' : undefined;
}
