import { manyModules, SITES, twoSites, withLargeModules } from '../apps.js';
import { coldBuilds } from '../cold-builds.js';
import { releasedBuild } from '../released.js';
import { duration, figure, NO_TARGET, printTable, target } from '../report.js';

const ROUNDS = 5;
const ROUNDS_AGAINST_RELEASED = 30;
/** That figure is a small difference of four times, and swings by a quarter in 25 rounds. */
const ROUNDS_FOR_TREE = 100;
const MODULES = 1000;

const shareCells = (share, limit) => [
  share.toFixed(2),
  ...(limit ? target(`at most ${limit}`, share <= limit) : NO_TARGET),
];

/** The cells that compare what we add to a build with what `other` does. */
function addedCells({ none, ours }, other, limit) {
  const [added, addedByOther] = [ours.ms - none.ms, other.ms - none.ms];
  return [...[none.ms, added, addedByOther].map(duration), ...shareCells(added / addedByOther, limit)];
}

function againstMacros(size, sites, limit) {
  const sized = size === 'large' ? withLargeModules : (app) => app;
  const macroApp = sized(manyModules(MODULES, sites, SITES.macro));
  const builds = coldBuilds(ROUNDS, sized(manyModules(MODULES, sites)), { macroApp });
  return [size, `${figure(sites)} literals`, ...addedCells(builds, builds.macros, limit)];
}

function againstReleased(what, site) {
  const builds = coldBuilds(ROUNDS_AGAINST_RELEASED, manyModules(MODULES, MODULES, site), {
    released: releasedBuild(),
  });
  return [`${figure(MODULES)} ${what}`, ...addedCells(builds, builds.released, 0.5)];
}

function largeTree() {
  const [empty, tree] = [false, true].map((importsThree) => coldBuilds(ROUNDS_FOR_TREE, twoSites({ importsThree })));
  // Loading Node, Vite and the plugin takes as long in both projects, and would only add its noise to the difference.
  const [addedAlone, added] = [empty, tree].map(({ none, ours }) => ours.buildMs - none.buildMs);
  const bare = tree.none.buildMs;
  return [...[bare, added, addedAlone].map(duration), ...shareCells((added - addedAlone) / bare, 0.4)];
}

printTable(
  `A cold Vite build of ${figure(MODULES)} modules`,
  ['Modules', 'Sites', 'No plugin', 'We add', '`unplugin-macros` adds', 'Ours over theirs', 'Target', 'Met'],
  [
    againstMacros('small', 100),
    againstMacros('small', 1000),
    againstMacros('large', 100, 0.15),
    againstMacros('large', 1000, 0.3),
  ],
);
printTable(
  'The same with computed values and handlers',
  ['Sites', 'No plugin', 'We add', 'The released build adds', 'Ours over that', 'Target', 'Met'],
  [againstReleased('computed values', SITES.computed), againstReleased('handlers', SITES.handler)],
);
printTable(
  'Two sites in a module that imports a copy of `three/src`',
  ['The bare build', 'We add', 'In an empty project we add', 'The difference over the bare build', 'Target', 'Met'],
  [largeTree()],
);
