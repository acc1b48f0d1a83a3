import fc from 'fast-check';

export const RUNS = { seed: 14, numRuns: 300 };

export const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom('\ud800', '\udc00', '\n', '"', "'", '\\', ' ', '\u2028', '\0', 'a') }),
  fc.constantFrom('__proto__', 'constructor', 'toString', 'toJSON', '__type__', '__value__', 'Map', '0', '1.5'),
);

export const typedArray = fc.oneof(
  fc.int8Array(),
  fc.uint8Array(),
  fc.uint8ClampedArray(),
  fc.int16Array(),
  fc.uint16Array(),
  fc.int32Array(),
  fc.uint32Array(),
  fc.float32Array(),
  fc.float64Array(),
);

/** Trees of objects, arrays, Maps and Sets, over the leaves that all three formats take and the `more` given. */
export function trees(...more) {
  const leaf = fc.oneof(
    text,
    fc.double(),
    fc.maxSafeInteger(),
    fc.integer({ min: -100, max: 100 }),
    fc.bigInt(),
    fc.constantFrom(null, true, false, -0, /a\/[/]\n/giu, new RegExp('')),
    typedArray,
    fc.uint8Array().map(({ buffer }) => buffer),
    fc.uint8Array().map(({ buffer }) => new DataView(buffer)),
    ...more,
  );
  return fc.letrec((tie) => {
    const few = (item) => fc.array(item, { maxLength: 4 });
    const value = fc.oneof(
      { maxDepth: 4 },
      leaf,
      few(tie('value')),
      few(fc.tuple(text, tie('value'))).map(Object.fromEntries),
      few(fc.tuple(tie('value'), tie('value'))).map((entries) => new Map(entries)),
      few(tie('value')).map((items) => new Set(items)),
    );
    return { value };
  }).value;
}

/** `document` with a few characters replaced, added or removed. */
export function mutations(document, alphabet) {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 2 }));
  const apply = (current, [place, removed, added]) => {
    const at = place % (current.length + 1);
    return current.slice(0, at) + added + current.slice(at + removed);
  };
  return fc
    .tuple(document, fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([start, edits]) => edits.reduce(apply, start));
}

export function nest(levels, wrap = (inner) => [inner]) {
  let value = 0;
  while (levels--) value = wrap(value);
  return value;
}

export function thrownBy(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}
