// Cycles and shared objects. That an object needs a name is known only when it comes up again, so names are inserted
// into the finished text. They are slots of one table, which has no limit such as the number of parameters has.

import { put } from './output.ts';
import type { Walk } from './walk.ts';

/** Function text is in the scope of this name, so it is one that no page uses. */
const TABLE = '_$ref';

/** Moves the contents of an object into the empty one that its members already point at. It doubles as the table. */
const FILL =
  '(a,b)=>(a instanceof Map?b.forEach((v,k)=>a.set(k,v)):a instanceof Set?b.forEach(v=>a.add(v)):' +
  'Object.defineProperties(a,Object.getOwnPropertyDescriptors(b)),a)';

export interface Label {
  slot: string;
  /** For an object that holds itself: an expression for an empty one of its kind. */
  empty: string;
}

/** Puts a reference to the object whose text starts at `start`. */
export function putReference(walk: Walk, start: number): void {
  const labels = (walk.labels ??= new Map());
  if (!labels.has(start)) labels.set(start, { slot: `${TABLE}[${labels.size}]`, empty: '' });
  put(labels.get(start).slot);
}

/** Ends the object that starts at `start`. If it has been referred to by now, that was from inside. */
export function closeCycle(walk: Walk, start: number, empty: string): void {
  const label = walk.labels?.get(start);
  if (label) {
    label.empty = empty;
    put(')');
  }
}

/** Names the objects that are referred to, and supplies the table. */
export function insertLabels({ labels }: Walk, text: string): string {
  if (!labels) return text;
  let labelled = '';
  let from = 0;
  let table = '[]';
  for (const [start, { slot, empty }] of [...labels].sort((a, b) => a[0] - b[0])) {
    labelled += text.slice(from, start) + (empty ? `${TABLE}(${slot}=${empty},` : `${slot}=`);
    from = start;
    if (empty) table = FILL;
  }
  return `(${TABLE}=>(${labelled}${text.slice(from)}))(${table})`;
}
