import assert from 'node:assert/strict';
import serializeJavascript from 'serialize-javascript';
import { serialize } from 'unplugin-stringified';
import { SCALED } from '../data.js';
import { runWorker } from '../processes.js';
import { race } from '../race.js';
import { growthCells, printTable, SCALE, times } from '../report.js';
import { inTurns } from '../turns.js';
import { evaluate } from '../writers.js';

const MEMORY_ROUNDS = 3;

function growthRow(kind) {
  const small = SCALED[kind](1);
  const large = SCALED[kind](SCALE);
  const ms = race({
    small: () => serialize(small),
    large: () => serialize(large),
    peerSmall: () => serializeJavascript(small),
    peerLarge: () => serializeJavascript(large),
  });
  assert.deepEqual(evaluate(serialize(large)), large);
  const memory = inTurns(MEMORY_ROUNDS, [1, SCALE], (scale) => runWorker('write-once', [kind, scale]));
  const cells = growthCells({ ms: ms.small, ...memory[1] }, { ms: ms.large, ...memory[SCALE] });
  return [kind, ...cells, times(ms.peerLarge / ms.peerSmall)];
}

printTable(
  '`serialize` at ten times the data',
  ['Data', 'Time', 'Growth', 'Peak memory added', 'Growth', 'Target', 'Met', "Growth of `serialize-javascript`'s time"],
  Object.keys(SCALED).map(growthRow),
);
