// Gives the realm URL and URLSearchParams.
import { HOST } from '../protocol.ts';
import { touch } from './verdict.ts';

type HostObject = Record<string, unknown>;
type HostClass = new (...args: unknown[]) => HostObject;

const URL_PARTS = 'href origin protocol username password host hostname port pathname search hash'.split(' ');

/**
 * Defines URL and URLSearchParams over Node's own. A host object would lead to the host's `Function`, so they stay
 * in a private table and only primitives cross over.
 */
export function installUrl(): void {
  const host = (globalThis as unknown as Record<string, Record<string, HostClass>>)[HOST];
  const urls = new WeakMap<object, HostObject>();
  const params = new WeakMap<object, HostObject>();
  const paramsOfUrl = new WeakMap<object, object>();
  const text = (value: unknown): string | undefined => (value === undefined ? undefined : `${value}`);

  function unwrap(table: WeakMap<object, HostObject>, self: object): HostObject {
    const inner = table.get(self);
    if (!inner) throw new TypeError('Illegal invocation');
    return inner;
  }
  function onHost<Result>(action: () => Result): Result {
    try {
      return action();
    } catch {
      return touch('throwsForUrl', 'URL');
    }
  }
  function invoke(self: object, method: string, args: unknown[] = []): unknown {
    const inner = unwrap(params, self);
    const texts = args.map(text);
    return onHost(() => (inner[method] as (...args: unknown[]) => unknown)(...texts));
  }

  class URLSearchParams {
    constructor(init: unknown = '') {
      const isList = typeof init === 'object' && init !== null;
      const pairs = isList && (Symbol.iterator in init ? [...(init as Iterable<unknown[]>)] : Object.entries(init));
      const plain = pairs ? pairs.map((pair) => pair.map((part) => `${part}`)) : init === null ? null : text(init);
      params.set(
        this,
        onHost(() => new host.URLSearchParams(plain)),
      );
    }
    get size(): number {
      return unwrap(params, this).size as number;
    }
    getAll(name: unknown): string[] {
      return [...(invoke(this, 'getAll', [name]) as string[])];
    }
    *entries(): Generator<[string, string]> {
      for (const [name, value] of invoke(this, 'entries') as Iterable<string[]>) yield [name, value];
    }
    *keys(): Generator<string> {
      for (const [name] of this.entries()) yield name;
    }
    *values(): Generator<string> {
      for (const [, value] of this.entries()) yield value;
    }
    [Symbol.iterator](): Generator<[string, string]> {
      return this.entries();
    }
    forEach(callback: (...args: unknown[]) => void, self?: unknown): void {
      for (const [name, value] of this.entries()) callback.call(self, value, name, this);
    }
  }
  for (const method of ['append', 'delete', 'get', 'has', 'set', 'sort', 'toString']) {
    define(URLSearchParams.prototype, method, {
      writable: true,
      value(this: object, ...args: unknown[]) {
        return invoke(this, method, args);
      },
    });
  }

  class URL {
    constructor(url: unknown, base?: unknown) {
      const texts = [text(url), text(base)];
      urls.set(
        this,
        onHost(() => new host.URL(...texts)),
      );
    }
    get searchParams(): object {
      const inner = unwrap(urls, this).searchParams as HostObject;
      if (!paramsOfUrl.has(this)) paramsOfUrl.set(this, Object.create(URLSearchParams.prototype));
      params.set(paramsOfUrl.get(this)!, inner);
      return paramsOfUrl.get(this)!;
    }
    toString(): string {
      return unwrap(urls, this).href as string;
    }
    toJSON(): string {
      return unwrap(urls, this).href as string;
    }
  }
  for (const part of URL_PARTS) {
    define(URL.prototype, part, {
      enumerable: true,
      get(this: object) {
        return unwrap(urls, this)[part];
      },
      set(this: object, value: unknown) {
        const [inner, plain] = [unwrap(urls, this), `${value}`];
        onHost(() => (inner[part] = plain));
      },
    });
  }

  for (const [name, type] of Object.entries({ URL, URLSearchParams })) {
    define(type, 'name', { value: name });
    define(type.prototype, Symbol.toStringTag, { value: name });
    define(globalThis, name, { value: type });
  }
}

function define(object: object, key: PropertyKey, property: PropertyDescriptor): void {
  Object.defineProperty(object, key, { configurable: true, ...property });
}
