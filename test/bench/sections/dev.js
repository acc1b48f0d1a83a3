import { manyModules } from '../apps.js';
import { SEES_CHILDREN } from '../memory.js';
import { runWorker } from '../processes.js';
import { createProject } from '../project.js';
import { duration, figure, megabytes, NO_TARGET, printTable, target } from '../report.js';
import { inTurns } from '../turns.js';

const ROUNDS = 3;
const MODULES = 1000;
/** Rebuilds after which memory is read. The first comes after the engine has warmed up. */
const CHECKPOINTS = [100, 300, 600];
const FLAT_PERCENT = 5;

const root = createProject(manyModules(MODULES, 100).files);
const { none, ours } = inTurns(ROUNDS, ['none', 'ours'], (plugin) =>
  runWorker('vite-dev', [plugin, MODULES, ...CHECKPOINTS], root),
);

const timeRow = (label, key) => [label, ...[none[key], ours[key], ours[key] - none[key]].map(duration)];
printTable(
  `A one-file rebuild in Vite dev, among ${figure(MODULES)} modules`,
  ['The edited file holds', 'No plugin', 'Ours', 'We add'],
  [timeRow('a site', 'site'), timeRow('a constant that a site imports', 'constant')],
);

function memoryRow(label, result, key) {
  const bytes = CHECKPOINTS.map((count) => result[key + count]);
  const percent = 100 * (bytes.at(-1) / bytes[0] - 1);
  const verdict = result === ours ? target(`flat: at most ${FLAT_PERCENT}%`, percent <= FLAT_PERCENT) : NO_TARGET;
  return [label, ...bytes.map(megabytes), `${percent.toFixed(1)}%`, ...verdict];
}
printTable(
  `Memory over ${CHECKPOINTS.at(-1) - CHECKPOINTS[0]} rebuilds`,
  ['Memory', ...CHECKPOINTS.map((count) => `After ${count}`), 'Change', 'Target', 'Met'],
  [
    memoryRow("Vite's live heap, no plugin", none, 'heap'),
    memoryRow("Vite's live heap, ours", ours, 'heap'),
    ...(SEES_CHILDREN ? [memoryRow('The evaluator process, resident', ours, 'child')] : []),
  ],
);
