import assert from 'node:assert/strict';
import superjson from 'superjson';
import * as ours from 'unplugin-stringified/json';
import { rich } from '../data.js';
import { race } from '../race.js';
import { duration, printTable, target, times } from '../report.js';

function rowsAgainst(label, peer, value) {
  const [ourText, peerText] = [ours, peer].map(({ stringify, parse }) => {
    const text = stringify(value);
    assert.deepEqual(parse(text), value);
    return text;
  });
  const races = {
    write: race({ ours: () => ours.stringify(value), peer: () => peer.stringify(value) }),
    read: race({ ours: () => ours.parse(ourText), peer: () => peer.parse(peerText) }),
  };
  return Object.entries(races).map(([direction, ms]) => [
    label,
    direction,
    duration(ms.ours),
    `${duration(ms.peer)} (${times(ms.peer / ms.ours)})`,
    ...target('ahead', ms.ours < ms.peer),
  ]);
}

const rows = rowsAgainst('`superjson`, rich', superjson, rich());

// Importing it patches prototypes, so it comes last in this process. It throws on a BigInt.
const { default: deserializable } = await import('deserializable');
const withoutBigInts = rich().map((row) => ({ ...row, total: Number(row.total) }));
rows.push(...rowsAgainst('`deserializable`, rich without BigInts', deserializable, withoutBigInts));

printTable('`/json`', ['Peer and data', 'Work', 'Ours', 'The peer', 'Target', 'Met'], rows);
