import fc from 'fast-check';

/** What `generate(pick)` makes, where `pick(bound)` gives a seeded whole number below `bound`. */
export const generatedBy = (generate) =>
  fc
    .noShrink(fc.noBias(fc.infiniteStream(fc.noBias(fc.nat()))))
    .map((numbers) => generate((bound) => numbers.next().value % bound));
