import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { CHUNK } from '../../../src/runtime/serialize/limits.ts';

const [{ text: bundle }] = buildSync({
  entryPoints: [fileURLToPath(new URL('../../../src/entries/index.ts', import.meta.url))],
  bundle: true,
  globalName: 'api',
  write: false,
}).outputFiles;

class IgnoresItsLabel extends TextDecoder {
  constructor() {
    super();
  }
}

class RefusesItsLabel {
  constructor(label) {
    throw new RangeError(label);
  }
}

describe.each([
  ["the host's decoder", { TextDecoder }],
  ['no decoder', {}],
  ['a decoder that reads everything as UTF-8', { TextDecoder: IgnoresItsLabel }],
  ['a decoder that refuses UTF-16', { TextDecoder: RefusesItsLabel }],
])('with %s', (_, globals) => {
  const { serialize } = runInNewContext(`${bundle}; api`, { ...globals });

  test.each(['\ufeff', '\ufffe', '\ufffd', '😀', '\ud83d', '\ude00', '\0', 'é'])(
    '%j at the edge of a chunk',
    (char) => {
      for (let length = CHUNK - 8; length < CHUNK + 4; length++) {
        const string = `${'a'.repeat(length)}${char}b`;
        expect(serialize(string)).toBe(JSON.stringify(string));
        expect(serialize(string, { unsafe: true })).toBe(JSON.stringify(string));
        // Function text keeps all but a NUL, so it can hold half of a pair.
        const source = `()=>"${string}"`;
        expect(serialize((0, eval)(source))).toBe(source.replace('\0', '\\u0000'));
      }
    },
  );

  test('every code unit, when first met and again', () => {
    const all = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code)).join('');
    const text = serialize(all);
    expect(JSON.parse(text)).toBe(all);
    expect(text).not.toMatch(/[<>/\u2028\u2029\p{Surrogate}]/u);
    expect(serialize(all)).toBe(text);
  });

  test('a full chunk fits the stack at the deepest level', () => {
    const leaf = 'a'.repeat(3 * CHUNK);
    const deepest = Array.from({ length: 1024 }).reduce((inner) => new Map([[1, inner]]), leaf);
    expect(serialize(deepest)).toContain(leaf);
  });
});
