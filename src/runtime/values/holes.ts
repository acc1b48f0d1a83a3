/** Whether reading `array[index]` gives what a polluted prototype holds. The first test spares arrays the slow second. */
export function isInherited(array: unknown[], index: number): boolean {
  return index in Array.prototype && !Object.hasOwn(array, index);
}

/** `array[index]`, and `undefined` for a hole whatever the prototypes hold. */
export function elementAt(array: unknown[], index: number): unknown {
  return isInherited(array, index) ? undefined : array[index];
}
