import { runInNewContext } from 'node:vm';
import { Temporal } from 'temporal-polyfill';
import { expect, test } from 'vitest';
import { serialize } from '../../../src/entries/index.ts';
import { temporal } from '../../../src/entries/types.ts';

const onPage = (value) => runInNewContext(serialize([value], { types: [temporal] }), { Temporal })[0];

test.each([
  ['Instant', '1969-12-31T23:59:59.123456789Z'],
  ['ZonedDateTime', '2024-10-27T02:30:00.000000001+01:00[Europe/Berlin]'],
  ['ZonedDateTime', '1880-01-01T00:00[Europe/Berlin]'],
  ['PlainDate', '2024-02-29[u-ca=gregory]'],
  ['PlainTime', '01:02:03.000000004'],
  ['PlainDateTime', '-000001-02-03T04:05'],
  ['PlainYearMonth', '2024-02'],
  ['PlainMonthDay', '02-29'],
])('a Temporal.%s: %s', (name, text) => {
  const value = Temporal[name].from(text);
  const copy = onPage(value);
  expect(copy).toBeInstanceOf(Temporal[name]);
  expect(copy.equals(value)).toBe(true);
});

test('a Duration keeps each field', () => {
  const copy = onPage(Temporal.Duration.from({ weeks: -2, minutes: -90, milliseconds: -1500 }));
  expect([copy.weeks, copy.hours, copy.minutes, copy.seconds, copy.milliseconds]).toEqual([-2, 0, -90, 0, -1500]);
});

test('what only claims to be one puts no code in the text', () => {
  const claim = (tag) => ({ a: 1, [Symbol.toStringTag]: tag, toString: () => '");alert("' });
  const options = { types: [temporal], ignoreFunction: true };
  expect(serialize([claim('Temporal.Instant'), claim('Temporal.Instant;alert(1)')], options)).toBe(
    '[Temporal.Instant.from("\\");alert(\\""),{"a":1}]',
  );
});
