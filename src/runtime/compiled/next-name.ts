// Numbers the handlers of a site that runs more than once.

let calls = 0;

/** A new name for a handler whose site runs more than once. It starts with the site's own letters. */
export function nextName(start: string): string {
  return start + calls++;
}
