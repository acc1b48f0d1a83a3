import assert from 'node:assert/strict';
import { deserialize, serialize } from 'unplugin-stringified/s14e';
import { plain, PLAIN_NAMES } from '../data.js';
import { race } from '../race.js';
import { duration, NO_TARGET, printTable, target, times } from '../report.js';
import { geometricMean } from '../turns.js';

const results = PLAIN_NAMES.map((name) => {
  const value = plain(name);
  const text = serialize(value);
  const json = JSON.stringify(value);
  assert.deepEqual(deserialize(text), value);
  return {
    write: race({ json: () => JSON.stringify(value), ours: () => serialize(value) }),
    read: race({ json: () => JSON.parse(json), ours: () => deserialize(text) }),
  };
});

function rows(direction, limit) {
  const cells = ({ json, ours }) => [duration(json), duration(ours), times(ours / json)];
  const meanOf = (name) => geometricMean(results.map((result) => result[direction][name]));
  const mean = { json: meanOf('json'), ours: meanOf('ours') };
  return [
    ...PLAIN_NAMES.map((name, i) => [`${direction} \`${name}\``, ...cells(results[i][direction]), ...NO_TARGET]),
    [`${direction} plain`, ...cells(mean), ...target(`at most ${limit}×`, mean.ours / mean.json <= limit)],
  ];
}

printTable(
  '`/s14e`',
  ['Work', 'Native JSON', 'Ours', 'Ours over JSON', 'Target', 'Met'],
  [...rows('write', 2.7), ...rows('read', 2.2)],
);
