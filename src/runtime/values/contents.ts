// What a built-in holds, also where it is a subclass or stands behind a Proxy.

/** The entries of a Map or the values of a Set. A subclass may keep them elsewhere, and its iterator may yield anything. */
export function itemsOf(collection: object, kind: string): unknown[] {
  return kind === 'Map'
    ? [...(collection as Map<unknown, unknown>).entries()]
    : [...(collection as Set<unknown>).values()];
}

/** A true Date with the time of `date`. A Proxy has no time of its own, and only its methods reach its target's. */
export function trueDate(date: object): Date {
  try {
    Date.prototype.getTime.call(date);
    return date as Date;
  } catch {
    return new Date((date as Date).getTime());
  }
}
