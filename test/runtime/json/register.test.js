import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';

let fixedTypes, getType, ignoredTypes, parse, patch, patchAll, stringify;

beforeEach(async () => {
  vi.resetModules();
  ({ fixedTypes, getType, ignoredTypes, parse, patch, patchAll, stringify } =
    await import('../../../src/entries/json.ts'));
});
afterEach(() => vi.unstubAllGlobals());

const tag = (type, value) => JSON.stringify({ __type__: type, __value__: value });

class Money {
  constructor(cents) {
    this.cents = cents;
  }
  toJSON() {
    return { cents: this.cents };
  }
  static fromJSON({ cents }) {
    return new this(cents);
  }
}

class Label {
  constructor(text) {
    this.text = text;
  }
  toJSON() {
    return this.text;
  }
}

describe('patch', () => {
  it('registers a class under the name given, and leaves the class alone', () => {
    const { toJSON } = Money.prototype;
    expect(stringify(new Money(5))).toBe('{"cents":5}');
    patch('Cash', Money);
    expect(stringify(new Money(5))).toBe(tag('Cash', { cents: 5 }));
    expect(parse(stringify([new Money(5n)]))).toStrictEqual([new Money(5n)]);
    expect(Money.prototype.toJSON).toBe(toJSON);
  });

  it('uses the constructor where there is no fromJSON, also for a falsy payload', () => {
    patch('Label', Label);
    expect(parse(stringify(new Label('')))).toStrictEqual(new Label(''));
  });

  it('covers subclasses, unless they are registered or have their own toJSON', () => {
    class Tip extends Money {}
    class Secret extends Money {
      toJSON() {
        return 'hidden';
      }
    }
    patch('Money', Money);
    expect([getType(new Tip(1)), stringify(new Secret(1))]).toEqual(['Money', '"hidden"']);
    patch('Tip', Tip);
    expect(parse(stringify(new Tip(1)))).toStrictEqual(new Tip(1));
  });

  it('registers subclasses of built-in types', () => {
    class Counts extends Map {
      toJSON() {
        return [...this];
      }
    }
    patch('Counts', Counts);
    patch('Date', Date);
    const value = [new Counts([['a', 1]]), new Map(), new Date(NaN)];
    expect(parse(stringify(value))).toStrictEqual(value);
  });

  it('writes the properties of an instance whose toJSON returns the instance', () => {
    class Same extends Money {
      toJSON() {
        return this;
      }
    }
    patch('Same', Same);
    expect(parse(stringify(new Same(1)))).toStrictEqual(new Same(1));
  });

  it('lets errors of fromJSON through', () => {
    patch('Money', Money);
    expect(() => parse(tag('Money', null))).toThrow(/destructure/);
  });
});

describe('patchAll', () => {
  it('registers each class whose name is not ignored', () => {
    patchAll({ Money, Label, Lost: class extends Label {}, version: 1, helper: () => {} }, /^L/g);
    expect([new Money(1), new Label('a')].map(getType)).toEqual(['Money', null]);
    expect(parse(tag('Lost', 'a'))).toEqual({ __type__: 'Lost', __value__: 'a' });
  });

  it('builds no class that cannot be written', () => {
    patchAll({ Function, Promise });
    for (const text of [tag('Function', 'return 1'), tag('Promise', 1)]) expect(parse(text)).toEqual(JSON.parse(text));
  });

  it('takes from the global object only classes that say how they are read', () => {
    vi.stubGlobal('Money', Money);
    patchAll();
    expect(parse(stringify(new Money(1)))).toStrictEqual(new Money(1));
    expect(parse(tag('Buffer', 10))).toEqual({ __type__: 'Buffer', __value__: 10 });
  });
});

describe('fixedTypes', () => {
  it('registers a class by its name, or by the name that patch gave it', () => {
    fixedTypes.Error = { toJSON: ({ message }) => message, fromJSON: (message) => new Error(message) };
    expect(stringify(new TypeError('x'))).toBe(tag('Error', 'x'));
    expect(parse(tag('Error', 'x'))).toEqual(new Error('x'));

    fixedTypes.Cash = { toJSON: ({ cents }) => cents, fromJSON: (cents) => new Money(cents) };
    patch('Cash', Money);
    expect(stringify(new Money(5))).toBe(tag('Cash', 5));
    expect(parse(tag('Cash', 5))).toStrictEqual(new Money(5));
  });

  it('overrides built-in types, one direction at a time', () => {
    expect(Object.keys(fixedTypes)).toEqual(['Map', 'Set']);
    fixedTypes.Map.toJSON = Object.fromEntries;
    fixedTypes.Date = { toJSON: Number };
    fixedTypes.BigInt = { fromJSON: Number };
    expect(stringify(new Map([['a', 1]]))).toBe(tag('Map', { a: 1 }));
    expect(stringify(new Date(5))).toBe(tag('Date', 5));
    expect(parse(stringify([new Date(5), 7n]))).toEqual([new Date(5), 7]);
  });
});

describe('ignoredTypes', () => {
  it('writes a type without its tag, unless fixedTypes has it', () => {
    patch('Label', Label);
    Object.assign(ignoredTypes, { Date: true, RegExp: true, Label: true, Set: true });
    expect(stringify([new Date(0), /a/, new Label('b')])).toBe('["1970-01-01T00:00:00.000Z","/a/","b"]');
    expect([getType(new Date()), getType(new Set())]).toEqual([null, 'Set']);
  });
});

it("lets nothing change how JSON's own types are written or read", () => {
  const value = [{ a: 'x', [Symbol.toStringTag]: 'Money' }, 1, true, null, NaN, { __type__: 1, __value__: 2 }];
  const before = stringify(value);
  for (const type of ['Object', 'Array', 'String', 'Number', 'Boolean', 'Null', 'Money']) {
    delete ignoredTypes[type];
    fixedTypes[type] = { toJSON: () => 'changed', fromJSON: () => 'changed' };
    patch(type, globalThis[type] ?? class {});
  }
  patch('Money', Object);
  patch('Money', Array);
  expect(stringify(value)).toBe(before);
  expect(stringify(parse(before))).toBe(before);
});

it('getType names the tag of a value', () => {
  expect([new Map(), new Date(), /a/, 1n, new Int8Array()].map(getType).join()).toBe(
    'Map,Date,RegExp,BigInt,Int8Array',
  );
  expect(new Set([null, undefined, 1, 'a', [], {}, new Error(), new Money(1)].map(getType))).toEqual(new Set([null]));
});

it('patch refuses wrong arguments, and patchAll passes over what is no class', () => {
  for (const args of [[Money], [Money, 'Money'], ['Money', new Money(1)], ['Money', () => {}]]) {
    expect(() => patch(...args)).toThrow('patch() takes a name and a class');
  }
  expect(() => patch('Missing', globalThis.Missing)).not.toThrow();
  patchAll({ version: 1, Money });
  expect(getType(new Money(1))).toBe('Money');
});
