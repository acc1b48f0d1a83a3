import { expect, test } from 'vitest';
import { typeErrors } from '../type-check.js';

const USAGE = `
import { portable, script } from '../../src/entries/index.ts';
import { script as lite } from '../../src/entries/lite.ts';

const greet = (name: string, times?: number) => name.repeat(times ?? 1);
const texts: string[] = [script(greet, 'a'), script(greet, 'a', 2), script(() => {}), lite(greet, 'a'), lite(() => {})];
script((at, tags) => at.getTime() + tags.size, new Date(), new Set());
script((mode: 'dark' | 'light') => mode, 'dark');
script((...numbers: number[]) => numbers, 1, 2);
script(<T>(value: T) => value, 1);
// @ts-expect-error a string is due
script(greet, 1);
// @ts-expect-error an argument is missing
script(greet);
// @ts-expect-error one argument too many
script(greet, 'a', 1, 2);
// @ts-expect-error it takes none
script(() => {}, 1);
// @ts-expect-error no such mode
script((mode: 'dark' | 'light') => mode, 'blue');
// @ts-expect-error a number has no such member
script((n) => n.length, 1);
// @ts-expect-error not a function
script('alert(1)');

interface User { name: string; tags: readonly string[]; boss?: User; place: [number, number] | null }
type Json = string | number | boolean | null | Json[] | { [key: string]: Json };
declare const user: User, json: Json, anything: any, record: Record<string, unknown>, id: string & { brand: 'id' };
lite((user: User, missing: undefined) => user.name, user, undefined);
lite((size, list) => size.width + list.length, { width: 1 }, [true]);
lite((mode: 'dark' | 'light') => mode, 'dark');
lite((...values) => values, json, anything, record, id);
lite((...numbers: number[]) => numbers, 1, 2);
// @ts-expect-error a string is due
lite(greet, 1);
// @ts-expect-error an argument is missing
lite(greet);
// @ts-expect-error a Date is not plain
lite((at: Date) => at, new Date());
// @ts-expect-error nor is one further in
lite((value) => value, { list: [{ at: new Date() }] });
// @ts-expect-error nor a Map
lite((value) => value, new Map<string, number>());
// @ts-expect-error nor a function
lite((value) => value, { go() {} });
// @ts-expect-error nor a bigint
lite((value: bigint) => value, 1n);
// @ts-expect-error nor a symbol
lite((value) => value, [Symbol()]);

const same = portable(<T>(value: T) => value);
const method = portable(function (this: { n: number }, step: number) { return this.n + step; });
const numbers: number[] = [same(1), method.call({ n: 1 }, 2), new (portable(class { n = 1 }))().n];
const mapped: string[] = [1].map(portable((n) => n.toFixed()));
// @ts-expect-error a string is due
portable(greet)(1);
// @ts-expect-error it needs its \`this\`
method(1);
// @ts-expect-error not a function
portable({});
`;

test(
  'arguments are checked against the function, /lite takes only plain data, and portable keeps the type',
  { tags: ['slow'] },
  () => {
    expect(typeErrors(USAGE)).toEqual([]);
  },
);
