import { expect, test } from 'vitest';
import { RepeatLimit } from '../../../src/runtime/text/repeats.ts';

function countMany(next) {
  const limit = new RepeatLimit();
  for (let i = 0; i < 5_200_000; i++) limit.count(next());
}

test('only the same object is a repeat', { tags: ['slow'] }, () => {
  const shared = {};
  expect(() => countMany(() => shared)).toThrow('Shared objects repeat more than 5000000 times');
  expect(() => countMany(() => ({}))).not.toThrow();
  expect(() => countMany(() => 1n)).not.toThrow();
});
