import { manyModules, SITES, withLargeModules } from '../apps.js';
import { coldBuilds } from '../cold-builds.js';
import { duration, figure, NO_TARGET, printTable, target } from '../report.js';

const ROUNDS = 5;
const MODULES = 1000;

function againstMacros(size, sites, limit) {
  const sized = size === 'large' ? withLargeModules : (app) => app;
  const { none, ours, macros } = coldBuilds(
    ROUNDS,
    sized(manyModules(MODULES, sites)),
    sized(manyModules(MODULES, sites, SITES.macro)),
  );
  const share = (ours.ms - none.ms) / (macros.ms - none.ms);
  const durations = [none.ms, ours.ms - none.ms, macros.ms - none.ms].map(duration);
  return [
    size,
    `${figure(sites)} literals`,
    ...durations,
    share.toFixed(3),
    ...target(`at most ${limit}`, share <= limit),
  ];
}

function alone(what, site) {
  const { none, ours } = coldBuilds(ROUNDS, manyModules(MODULES, MODULES, site));
  return ['small', `${figure(MODULES)} ${what}`, duration(none.ms), duration(ours.ms - none.ms), '', '', ...NO_TARGET];
}

printTable(
  `A cold Vite build of ${figure(MODULES)} modules`,
  ['Modules', 'Sites', 'No plugin', 'We add', '`unplugin-macros` adds', 'Ours over theirs', 'Target', 'Met'],
  [
    ...['small', 'large'].flatMap((size) => [againstMacros(size, 100, 0.1), againstMacros(size, 1000, 0.2)]),
    alone('computed values', SITES.computed),
    alone('handlers', SITES.handler),
  ],
);
