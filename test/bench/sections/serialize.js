import assert from 'node:assert/strict';
import { mixed, plain, PLAIN_NAMES, rich, small } from '../data.js';
import { race } from '../race.js';
import { duration, NO_TARGET, printTable, target, times } from '../report.js';
import { geometricMean } from '../turns.js';
import { evaluate, WRITERS } from '../writers.js';

const PEERS = Object.keys(WRITERS).filter((name) => name !== 'ours');

function raceOn(value, { isJson }) {
  const contenders = Object.entries({ ...WRITERS, ...(isJson && { json: JSON.stringify }) });
  for (const [name, write] of contenders) assert.deepEqual(evaluate(write(value)), value, `${name} changed the value`);
  return race(Object.fromEntries(contenders.map(([name, write]) => [name, () => write(value)])));
}

/** `leads` holds, by peer, how many times its speed ours must reach. */
function row(label, ms, targetText, leads) {
  const isMet = leads && Object.entries(leads).every(([peer, lead]) => ms[peer] / ms.ours >= lead);
  return [
    label,
    ms.json ? duration(ms.json) : '',
    duration(ms.ours),
    ...PEERS.map((peer) => `${duration(ms[peer])} (${times(ms[peer] / ms.ours)})`),
    ...(leads ? target(targetText, isMet) : NO_TARGET),
  ];
}

// Rich data goes first: a real process has seen more than one kind of value, and the engine's code reflects that.
const richMs = raceOn(rich(), { isJson: false });
const mixedMs = raceOn(mixed(), { isJson: false });
const plainMs = PLAIN_NAMES.map((name) => raceOn(plain(name), { isJson: true }));
const smallMs = raceOn(small(), { isJson: true });
const meanMs = Object.fromEntries(
  Object.keys(plainMs[0]).map((key) => [key, geometricMean(plainMs.map((ms) => ms[key]))]),
);

printTable(
  '`serialize`: the time of one call, and each peer as a multiple of ours',
  ['Data', '`JSON.stringify`', 'Ours', ...PEERS.map((peer) => `\`${peer}\``), 'Target', 'Met'],
  [
    ...PLAIN_NAMES.map((name, i) => row(`\`${name}\``, plainMs[i])),
    row('plain', meanMs, '1.4× `serialize-javascript`', { 'serialize-javascript': 1.4 }),
    row('mostly plain', mixedMs),
    row('rich', richMs, '3× `serialize-javascript`, 1.3× the others', {
      'serialize-javascript': 3,
      devalue: 1.3,
      seroval: 1.3,
    }),
    row('small', smallMs, 'ahead of all three', { 'serialize-javascript': 1, devalue: 1, seroval: 1 }),
  ],
);
