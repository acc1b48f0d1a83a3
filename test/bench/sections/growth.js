import { barrel, carriedDeclarations, constantsInOneSite, largeConstant, manyModules } from '../apps.js';
import { manySitesInOneFile, sitesReadingOneTable } from '../apps.js';
import { coldBuilds } from '../cold-builds.js';
import { SEES_CHILDREN } from '../memory.js';
import { figure, growthCells, printTable, SCALE } from '../report.js';

const ROUNDS = 11;

function growthRow(what, size, createApp, timeLimit) {
  const [small, large] = [size, size * SCALE].map((count) => {
    const { none, ours } = coldBuilds(ROUNDS, createApp(count));
    return { ms: ours.ms - none.ms, bytes: ours.bytes - none.bytes };
  });
  return [`${figure(size)} → ${figure(size * SCALE)} ${what}`, ...growthCells(small, large, timeLimit)];
}

const memoryHeader = `Peak memory added, ${SEES_CHILDREN ? 'with' : 'without'} the evaluator`;
printTable(
  'A cold build at ten times the size',
  ['Work', 'Time added', 'Growth', memoryHeader, 'Growth', 'Target', 'Met'],
  [
    growthRow('modules, a site in every tenth', 1000, (modules) => manyModules(modules, modules / 10)),
    growthRow('sites in one file', 100, manySitesInOneFile),
    growthRow('files behind a barrel, each read by a site', 50, barrel),
    growthRow('files behind a barrel, each read by a site', 100, barrel, 15),
    growthRow('object constants in one site', 100, constantsInOneSite, 15),
    growthRow('sites that read one table of as many rows', 100, sitesReadingOneTable, 15),
    growthRow('carried declarations', 100, carriedDeclarations, 15),
    growthRow('rows in one folded constant', 500, largeConstant),
  ],
);
