import { expect, test } from 'vitest';
import { typeErrors } from '../type-check.js';

const USAGE = `
import live from '../../src/entries/handler.ts';
import { stringified, type Handler } from '../../src/entries/index.ts';
import { parse } from '../../src/entries/json.ts';
import { deserialize, isSerialized } from '../../src/entries/s14e.ts';

declare const stored: string | null;
parse(stored);
deserialize(stored);
const lengths: (number | undefined)[] = [isSerialized(stored) ? stored.length : stored?.length];

const handler = stringified({
  count: 0,
  get label() { return String(this.count); },
  add(step: number) { return (this.count += step); },
  twice() { return this.add(2); },
  same<T>(value: T) { return value; },
  explicit(this: { count: number }) { return this.count; },
  // @ts-expect-error no such member
  wrong() { this.missing; },
});
const { add, explicit } = handler;
const numbers: number[] = [add(1), explicit(), handler.twice(), handler.count, handler.same(1)];
const strings: string[] = [handler.label, handler.toString(), \`\${handler}\${handler.add}\`];
const typed: Handler<{ n: number }> = live({ n: 1 }, { name: 'app' });
// @ts-expect-error a number is due
add('1');
// @ts-expect-error it has no setter
handler.label = '';
// @ts-expect-error no such option
stringified({}, { nme: 'app' });
// @ts-expect-error not an object
stringified(1);
`;

test('handlers are fully typed, `this` included, and readers take what storage returns', { tags: ['slow'] }, () => {
  expect(typeErrors(USAGE)).toEqual([]);
});
