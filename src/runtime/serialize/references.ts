// Cycles and shared objects. That an object needs a name is known only when it comes up again, so names are inserted
// into the finished text. They are slots of one table, `_$ref`, because a function's parameters are limited in number.
// Function text is in the scope of that name, so it is one that no page uses.

/** Moves the contents of an object into the empty one that its members already point at. It doubles as the table. */
const FILL =
  '(e,t)=>(e instanceof Map||e instanceof Set?t.forEach((t,n)=>(e.set||e.add).call(e,n,t)):' +
  'Object.defineProperties(e,Object.getOwnPropertyDescriptors(t)),e)';

/**
 * The objects that are referred to, by the offset at which their text starts. One that holds itself has an expression
 * for an empty one of its kind, and its own text ends with an extra `)`.
 */
export type Labels = Map<number, string | undefined>;

/** An expression for the object whose text starts at `start`. */
export function referTo(labels: Labels, start: number): string {
  labels.set(start, labels.get(start));
  return `_$ref[${start}]`;
}

/** Names the objects that are referred to, and supplies the table. */
export function insertLabels(labels: Labels, text: string): string {
  let labelled = '';
  let table = '{}';
  let from = 0;
  for (const [start, empty] of [...labels].sort(([a], [b]) => a - b)) {
    labelled += text.slice(from, start) + (empty ? `_$ref(_$ref[${start}]=${empty},` : `_$ref[${start}]=`);
    from = start;
    if (empty) table = FILL;
  }
  return `(_$ref=>(${labelled + text.slice(from)}))(${table})`;
}
