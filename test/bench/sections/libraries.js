import assert from 'node:assert/strict';
import { USES } from '../../fixtures/libraries.js';
import { addLibraries, FORMS } from '../../support/libraries.js';
import { runWorker } from '../processes.js';
import { createProject } from '../project.js';
import { duration, figure, printTable, target, times } from '../report.js';
import { inTurns, median } from '../turns.js';

const ROUNDS = 3;
const uses = Object.keys(USES).filter((use) => new RegExp(process.env.BENCH_USES ?? '').test(use));

function measure(root, use) {
  const { live, rolldown, ours } = runWorker('library', [use], root);
  assert.equal(rolldown.result, live, `Rolldown's result for ${use}`);
  assert.equal(ours.result, live, `Our result for ${use}`);
  assert.deepEqual(ours.messages, [], `The messages for ${use}`);
  return { ms: ours.ms, bytes: ours.bytes, rolldownMs: rolldown.ms, rolldownBytes: rolldown.bytes };
}

const kilobytes = (bytes) => `${figure(bytes / 1000)} kB`;
const summary = [];

for (const form of FORMS) {
  const root = createProject({});
  addLibraries(root, form);
  const byUse = inTurns(ROUNDS, uses, (use) => measure(root, use));
  printTable(
    `A script that uses a library as ${form}`,
    ['Use', 'Rolldown', 'Ours', 'Ours over that', "Rolldown's size", 'Our size', 'Ours over that'],
    Object.entries(byUse).map(([use, { ms, bytes, rolldownMs, rolldownBytes }]) => [
      use,
      ...[duration(rolldownMs), duration(ms), times(ms / rolldownMs)],
      ...[kilobytes(rolldownBytes), kilobytes(bytes), times(bytes / rolldownBytes)],
    ]),
  );

  const all = Object.values(byUse);
  const total = (key) => all.reduce((sum, each) => sum + each[key], 0);
  const row = (what, ratio, limit) => [form, what, times(ratio), ...target(`at most ${limit}×`, ratio <= limit)];
  summary.push(
    row('median time', median(all.map(({ ms, rolldownMs }) => ms / rolldownMs)), 15),
    row('total time', total('ms') / total('rolldownMs'), 20),
    row('largest size', Math.max(...all.map(({ bytes, rolldownBytes }) => bytes / rolldownBytes)), 2),
  );
}

printTable('Libraries, against Rolldown', ['As', 'Figure', "Ours over Rolldown's", 'Target', 'Met'], summary);
