import { describe, expect, it } from 'vitest';
import { deserialize, isCompressed, isSerialized, serialize } from '../../../src/entries/s14e.ts';
import vectors from '../../fixtures/s14e-vectors.json';

const build = (source) => new Function(`return ${source}`)();

describe('strings that @gorhill/s14e-serializer wrote', () => {
  it.each(vectors)('reads $value', ({ value, text }) => {
    expect(isSerialized(text)).toBe(true);
    expect(isCompressed(text)).toBe(text.includes('lz4'));
    expect(deserialize(text)).toStrictEqual(build(value));
    // Writing shows what equality does not: shared references, offsets and the bytes around a view.
    expect(serialize(deserialize(text))).toBe(serialize(build(value)));
  });

  it.each(vectors.filter(({ readOnly }) => !readOnly))('writes $value', ({ value, text }) => {
    expect(serialize(build(value))).toBe(text);
  });
});
