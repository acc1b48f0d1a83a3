import fc from 'fast-check';
import { expect, test } from 'vitest';
import { smallRoot } from '../../../src/runtime/serialize/small-values.ts';
import { write } from '../../../src/runtime/serialize/write.ts';

const evaluate = (source) => (0, eval)(`(${source})`);

test('where it gives a text, that is the text of the walk, and it runs no code', () => {
  const leaves = evaluate(`[
    () => 1, { go() {} }.go, { go() { super.go() } }.go, Math.max, {}, Symbol(), 1n, new Date(0), Object(1), [, 1],
    { get a() { throw 'read' } }, { set a(value) {} }, { toJSON() { throw 'called' } }, { [Symbol.toStringTag]: 'Tag' },
  ]`);
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string(), fc.constantFrom('__proto__', '$&', '</script>'));
  const { container } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(text, fc.double(), fc.constantFrom(null, undefined, true, -0), fc.constantFrom(...leaves)),
      tie('container'),
    ),
    container: fc.oneof(fc.array(tie('value'), { maxLength: 4 }), fc.dictionary(text, tie('value'), { maxKeys: 3 })),
  }));
  let written = 0;
  fc.assert(
    fc.property(container, (value) => {
      const small = smallRoot(value);
      if (small === undefined) return;
      written++;
      expect([write(value, 'data'), write(value, 'handler', { references: true })]).toEqual([small, small]);
    }),
    { seed: 14, numRuns: 3000 },
  );
  expect(written).toBeGreaterThan(500);
});
