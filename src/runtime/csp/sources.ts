import { HANDLED_OBJECT } from '../handler/handled-object.ts';

/** The `script-src` sources that allow these handlers, methods of handlers and scripts, quoted as in a header. */
export async function cspSources(...handlersOrScripts: (object | string)[]): Promise<string[]> {
  const texts: string[] = [];
  let hasSnippet = false;
  handlersOrScripts.forEach((item, index) => {
    const isHandler = typeof item === 'object' && item !== null && HANDLED_OBJECT in item;
    if (!isHandler && !isMethod(item) && typeof item !== 'string') {
      throw new TypeError(`Argument ${index + 1} of cspSources is not a handler, a method of one, or a script`);
    }
    // Descriptors, so that the handler's getters do not run.
    const members = isHandler ? Object.values(Object.getOwnPropertyDescriptors(item)).map(({ value }) => value) : [];
    for (const part of [item, ...members.filter(isMethod)]) {
      texts.push(`${part}`);
      hasSnippet ||= isMethod(part);
    }
  });
  const hashes = new Set(await Promise.all(texts.map(hashSource)));
  return hasSnippet ? [...hashes, "'unsafe-hashes'"] : [...hashes];
}

function isMethod(value: unknown): boolean {
  return typeof value === 'function' && Object.hasOwn(value, 'toString');
}

async function hashSource(text: string): Promise<string> {
  // The browser hashes what its HTML parser gives it: line ends are LF there, and NUL is U+FFFD.
  const parsed = text.replace(/\r\n?/g, '\n').replaceAll('\0', '\ufffd');
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(parsed));
  return `'sha256-${btoa(String.fromCharCode(...new Uint8Array(digest)))}'`;
}
