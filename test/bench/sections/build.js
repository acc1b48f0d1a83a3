import { manyModules, SITES } from '../apps.js';
import { coldBuilds } from '../cold-builds.js';
import { duration, figure, NO_TARGET, printTable, target } from '../report.js';

const ROUNDS = 5;
const MODULES = 1000;

function againstMacros(sites, limit) {
  const { none, ours, macros } = coldBuilds(
    ROUNDS,
    manyModules(MODULES, sites),
    manyModules(MODULES, sites, SITES.macro),
  );
  const share = (ours.ms - none.ms) / (macros.ms - none.ms);
  const durations = [none.ms, ours.ms - none.ms, macros.ms - none.ms].map(duration);
  return [`${figure(sites)} values`, ...durations, share.toFixed(3), ...target(`at most ${limit}`, share <= limit)];
}

function handlers(sites) {
  const { none, ours } = coldBuilds(ROUNDS, manyModules(MODULES, sites, SITES.handler));
  return [`${figure(sites)} handlers`, duration(none.ms), duration(ours.ms - none.ms), '', '', ...NO_TARGET];
}

printTable(
  `A cold Vite build of ${figure(MODULES)} modules`,
  ['Sites', 'No plugin', 'We add', '`unplugin-macros` adds', 'Ours over theirs', 'Target', 'Met'],
  [againstMacros(100, 0.1), againstMacros(1000, 0.2), handlers(1000)],
);
