import { expect, test } from 'vitest';
import { pathStep, SerializeError } from '../../src/runtime/error.ts';

test('a SerializeError is a TypeError that says where', () => {
  const error = new SerializeError('Cannot serialize Promise', '.user.tags[2]');
  expect(error).toBeInstanceOf(TypeError);
  expect(error.path).toBe('.user.tags[2]');
  expect(String(error)).toBe('SerializeError: Cannot serialize Promise (at .user.tags[2])');
  expect(new SerializeError('At the root', '').message).toBe('At the root');
});

test.each([
  ['user', '.user'],
  ['$a_1', '.$a_1'],
  [2, '[2]'],
  ['on-tap', '["on-tap"]'],
  ['', '[""]'],
])('the step for %j is %s', (key, step) => {
  expect(pathStep(key)).toBe(step);
});
