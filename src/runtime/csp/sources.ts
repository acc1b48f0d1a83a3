// Hashes scripts and handlers for a Content Security Policy.
import { PORTABLE_TEXT } from '../function-text/source.ts';
import { HANDLED_OBJECT } from '../handler/handled-object.ts';

/** The `script-src` sources that allow these handlers, methods of handlers and scripts, quoted as in a header. */
export async function cspSources(...handlersOrScripts: (object | string)[]): Promise<string[]> {
  const parts = handlersOrScripts.flatMap((item, index) => {
    if (typeof item === 'string' || isMethod(item)) return [item];
    if (HANDLED_OBJECT in Object(item)) return [item, ...methodsOf(item)];
    throw new TypeError(`Argument ${index + 1} of cspSources is not a handler, a method of one, or a script`);
  });
  const hashes = new Set(await Promise.all(parts.map((part) => hashSource(`${part}`))));
  return parts.some(isMethod) ? [...hashes, "'unsafe-hashes'"] : [...hashes];
}

function isMethod(value: unknown): boolean {
  return typeof value === 'function' && Object.hasOwn(value, 'toString') && !Object.hasOwn(value, PORTABLE_TEXT);
}

/** Found through descriptors, so that no getter runs. */
function methodsOf(handler: object): object[] {
  const members = handler as Record<PropertyKey, object>;
  return Object.keys(handler)
    .filter((key) => typeof Object.getOwnPropertyDescriptor(members[HANDLED_OBJECT], key)?.value === 'function')
    .map((key) => members[key]);
}

/** The browser hashes what its HTML parser gives it: line ends are LF there, and NUL is U+FFFD. */
export function asParsed(text: string): string {
  return text.replace(/\r\n?/g, '\n').replaceAll('\0', '\ufffd');
}

async function hashSource(text: string): Promise<string> {
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(asParsed(text)));
  return `'sha256-${btoa(String.fromCharCode(...new Uint8Array(digest)))}'`;
}
