import { expect, test } from 'vitest';
import { joinBatch } from '../../src/plugin/batches.ts';

test.each([1, 12, 13, 40])('%i modules all start, in the order in which they came', async (count) => {
  const order = Array.from({ length: count }, (_, index) => index);
  const started = [];
  await Promise.all(order.map((index) => joinBatch().then(() => started.push(index))));
  expect(started).toEqual(order);
});

test('a module waits for those that are handed over in the same turn', async () => {
  const events = [];
  const first = joinBatch().then(() => events.push('the first starts'));
  await new Promise(process.nextTick);
  events.push('the second comes');
  await Promise.all([first, joinBatch()]);
  expect(events).toEqual(['the second comes', 'the first starts']);
});
