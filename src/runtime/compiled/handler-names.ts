// Fills in the names of handlers that are only known at run time.
import type { Plan } from './plan.ts';

let isReadingName = false;

/** Handlers may name each other, so no names are filled in while one is being read. */
export function nameOf(handler: unknown): string {
  if (typeof handler === 'string') return handler;
  isReadingName = true;
  try {
    const script = String(handler);
    return script.slice('var '.length, script.indexOf('='));
  } finally {
    isReadingName = false;
  }
}

/** Puts the page name of each handler in the place of its placeholder. */
export function fillNames(text: string, handlers: Plan['handlers']): string {
  if (!handlers || isReadingName) return text;
  let filled = text;
  for (const [placeholder, [read, spelled]] of Object.entries(handlers)) {
    if (!text.includes(placeholder)) continue;
    let handler: unknown = spelled;
    try {
      handler = read();
    } catch {
      // It does not exist yet. The build has said so, and without the plugin the text has its variable's name too.
    }
    const name = nameOf(handler);
    // The text may declare that name for something else.
    const isHidden = text.split(/[^\p{ID_Continue}$]+/u).includes(name);
    filled = filled.split(placeholder).join(isHidden ? `globalThis.${name}` : name);
  }
  return filled;
}
