import assert from 'node:assert/strict';
import { serialize } from 'unplugin-stringified';
import { SCALED } from '../data.js';
import { runWorker } from '../processes.js';
import { race } from '../race.js';
import { growthCells, printTable, SCALE } from '../report.js';
import { inTurns } from '../turns.js';
import { evaluate } from '../writers.js';

const MEMORY_ROUNDS = 3;

function growthRow(kind) {
  const small = SCALED[kind](1);
  const large = SCALED[kind](SCALE);
  const ms = race({ 1: () => serialize(small), [SCALE]: () => serialize(large) });
  assert.deepEqual(evaluate(serialize(large)), large);
  const memory = inTurns(MEMORY_ROUNDS, [1, SCALE], (scale) => runWorker('write-once', [kind, scale]));
  return [kind, ...growthCells({ ms: ms[1], ...memory[1] }, { ms: ms[SCALE], ...memory[SCALE] })];
}

printTable(
  '`serialize` at ten times the data',
  ['Data', 'Time', 'Growth', 'Peak memory added', 'Growth', 'Target', 'Met'],
  Object.keys(SCALED).map(growthRow),
);
