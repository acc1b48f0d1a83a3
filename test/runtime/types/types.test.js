import { expect, test } from 'vitest';
import { typeErrors } from '../type-check.js';

const USAGE = `
import { serialize, stringified } from '../../src/entries/index.ts';
import { defineType, exact, temporal, type Type } from '../../src/entries/types.ts';

class Money { constructor(readonly cents: number) {} }
const money = defineType({
  is: (value) => value instanceof Money,
  pack: (value) => value.cents,
  unpack: (cents) => new Money(cents),
});
const tagged = defineType({
  is: (value) => String(value).startsWith('#'),
  pack: (value: string) => [value] as const,
  unpack: ([text]) => text.slice(1),
});
const types: Type[] = [money, tagged, exact, temporal];
serialize(1, { types });
stringified({}, { types: [money, exact] as const });
const cents: number = money.pack(new Money(1));

const isMoney = (value: unknown) => value instanceof Money;
// @ts-expect-error Money has no such member
defineType({ is: isMoney, pack: (value) => value.euros, unpack: (euros) => euros });
// @ts-expect-error pack gives a number
defineType({ is: isMoney, pack: (value) => value.cents, unpack: (cents: string) => cents });
// @ts-expect-error unpack is missing
defineType({ is: isMoney, pack: (value) => value.cents });
// @ts-expect-error it is asked about any value
defineType({ is: (value: Money) => value.cents > 0, pack: () => 1, unpack: () => 1 });
// @ts-expect-error it has not been through defineType
serialize(1, { types: [{ is: isMoney, pack: () => 1, unpack: () => 1 }] });
// @ts-expect-error a list is due
serialize(1, { types: exact });
`;

test('pack gets what `is` tests for, and unpack what pack gives', { tags: ['slow'] }, () => {
  expect(typeErrors(USAGE)).toEqual([]);
});
