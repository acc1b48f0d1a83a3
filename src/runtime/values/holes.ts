// Tells an array's holes from its elements, even under a polluted prototype.

/** Whether a prototype has been given indexes, which show through the holes of arrays. Asked once for each text. */
export function isPolluted(): boolean {
  for (const key in Array.prototype) if (+key >= 0) return true;
  return false;
}

/** Whether `index` is no hole. The exact test is slow, and only `polluted` prototypes need it. */
export function hasElement(array: unknown[], index: number, polluted: boolean): boolean {
  return polluted ? Object.hasOwn(array, index) : index in array;
}

/** `array[index]`, and `undefined` for a hole. */
export function elementAt(array: unknown[], index: number, polluted: boolean): unknown {
  return polluted && !Object.hasOwn(array, index) ? undefined : array[index];
}
