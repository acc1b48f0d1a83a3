import { expect, test } from 'vitest';
import { joinBatch } from '../../src/plugin/hosts/rollup/batches.ts';

test.each([1, 32, 33, 100])('%i modules all start, in the order in which they came', async (count) => {
  const order = Array.from({ length: count }, (_, index) => index);
  const started = [];
  await Promise.all(order.map((index) => joinBatch('1').then(() => started.push(index))));
  expect(started).toEqual(order);
});

test('a module waits for those that are handed over in the same turn', async () => {
  const events = [];
  const first = joinBatch('1').then(() => events.push('the first starts'));
  await new Promise(process.nextTick);
  events.push('the second comes');
  await Promise.all([first, joinBatch('1')]);
  expect(events).toEqual(['the second comes', 'the first starts']);
});

test('a batch with much source starts at once, and the next one is empty', async () => {
  const events = [];
  const large = joinBatch('1'.repeat(50_000)).then(() => events.push('large'));
  const small = joinBatch('1').then(() => events.push('small'));
  await large;
  expect(events).toEqual(['large']);
  await small;
});
