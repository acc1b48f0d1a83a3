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

/** Whether what passes for a RegExp can be read. Converting a look-alike's members to strings would run its code. */
export function hasPattern(value: object): value is RegExp {
  return typeof (value as RegExp).source === 'string' && typeof (value as RegExp).flags === 'string';
}

/** The source and flags of a RegExp. Throws a TypeError for a look-alike whose members are no strings. */
export function patternOf(value: object): [source: string, flags: string] {
  if (!hasPattern(value)) throw new TypeError('its source or flags is not a string');
  return [value.source, value.flags];
}
