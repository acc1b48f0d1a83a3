// Locks the objects that a declaration made, and records what they are.
import type { Job } from '../protocol.ts';
import { canSeal, lock } from './locks.ts';
import { unlocked } from './shared.ts';
import { isPoisonGetter } from './poison.ts';
import { isAccountedFor } from './stability.ts';
import { childrenOf, functionIdOf, isTransparent, propertiesOf, reachableFrom } from './values.ts';

/** What there is to know of the objects that one declaration made, once they are locked. */
export interface Holding {
  values: unknown[];
  /** Objects whose state cannot be watched. */
  opaque: object[];
  /** Objects with a member that is called unasked, such as `toString`, and of which nothing is known. */
  unpredictable: object[];
  /** Each object that holds a function, which may be called with that object as `this`. */
  methods: [holder: object, id: string][];
  /** For each object that could not be locked, whether it has changed. */
  watchers: (() => boolean)[];
}

const CALLED_UNASKED = /^(toJSON|toString|valueOf|then)$/;

/** Whether an object could hold state that cannot be watched. */
export function isOpaque(job: Job, object: object): boolean {
  if (unlocked(object)) return false;
  if (typeof object !== 'function') return !isTransparent(object);
  const id = functionIdOf(object);
  return id === undefined ? !isPoisonGetter(object) : job.functions[id].hasState || !canSeal(object);
}

function isUnpredictable(object: object): boolean {
  return propertiesOf(object).some(([key, property]) => {
    const mayBeFunction = !('value' in property) || typeof property.value === 'function';
    return mayBeFunction && (typeof key !== 'string' || CALLED_UNASKED.test(key)) && !isAccountedFor(property);
  });
}

/** Locks what a declaration's values hold. What an earlier declaration locked is that one's to answer for. */
export function hold(job: Job, values: unknown[]): Holding {
  const holding: Holding = { values, opaque: [], unpredictable: [], methods: [], watchers: [] };
  for (const object of reachableFrom(values, (known) => unlocked(known) !== undefined)) {
    if (isOpaque(job, object)) holding.opaque.push(object);
    else {
      const watcher = lock(object);
      if (watcher) holding.watchers.push(watcher);
    }
    if (isUnpredictable(object)) holding.unpredictable.push(object);
    for (const child of childrenOf(object)) {
      const id = typeof child === 'function' ? functionIdOf(child) : undefined;
      if (id) holding.methods.push([object, id]);
    }
  }
  return holding;
}
