import fc from 'fast-check';
import * as runtime from 'unplugin-stringified';
import * as internal from 'unplugin-stringified/internal';
import { transform } from 'unplugin-stringified/transform';
import { expect, test } from 'vitest';
import { generatedBy } from '../support/generated.js';
import { createProject, writeFiles } from '../support/project.js';
import { randomProgram } from '../support/random-program.js';
import { runModules } from '../support/run-modules.js';

// A long run: LAW_PROGRAMS=50000 npx vitest run test/compiler/law.property.test.js
const PROGRAMS = Number(process.env.LAW_PROGRAMS ?? 300);
const SEED = Number(process.env.LAW_SEED ?? 1);

/** Changes all it can reach, as a function from another module might. */
function spoil(value) {
  if (typeof value === 'function') value.n = value.prototype.n = 9;
  if (typeof value !== 'object' || value === null) return;
  (value instanceof Map ? [...value.values()] : Object.values(value))
    .filter((part) => typeof part === 'object')
    .forEach(spoil);
  if (Array.isArray(value) && typeof value[0] !== 'object') value.push(1);
  else if ('n' in value) value.n = 9;
}

function printedBy(files) {
  const lines = [];
  let ticks = 0;
  const globals = {
    spoil,
    opaque: (value) => value,
    tick: () => ++ticks,
    log: (text) => lines.push(text.replace(/_\$H\w+/g, 'NAME')),
  };
  const packages = { 'unplugin-stringified': runtime, 'unplugin-stringified/internal': internal };
  try {
    runModules(files, 'main.js', packages, globals);
  } catch (error) {
    // That would be a fault of the generator's, and the program would test nothing.
    if (error instanceof SyntaxError) throw error;
    lines.push(`ends with ${error.name}`);
  }
  return lines;
}

const programs = generatedBy(randomProgram);

test(
  'random programs print the same with and without the plugin',
  { tags: ['slow'], timeout: 60_000 + PROGRAMS * 1000 },
  async () => {
    const root = createProject();
    const count = { programs: 0, finished: 0, sites: 0, folded: 0, foldedWithNames: 0, foldedWithImports: 0 };
    const compile = async ([file, source]) => {
      // Carried names are an intended difference in function text.
      const { code = source, sites = [] } = (await transform(source, file, { carry: false }, { root })) ?? {};
      const lines = source.split('\n');
      for (const { outcome, line, column } of sites) {
        count.sites++;
        if (outcome !== 'folded') continue;
        count.folded++;
        const call = lines[line - 1].slice(column - 1);
        if (/^serialize\([a-q][.)]/.test(call)) count.foldedWithNames++;
        if (/^serialize\((space\d\.)?[a-q]\d/.test(call)) count.foldedWithImports++;
      }
      return [file, code];
    };
    const holdsTheLaw = async (files) => {
      writeFiles(root, files);
      const compiled = Object.fromEntries(await Promise.all(Object.entries(files).map(compile)));
      const expected = printedBy(files);
      expect(printedBy(compiled)).toEqual(expected);
      if (!expected.at(-1)?.startsWith('ends with')) count.finished++;
      if (++count.programs % 1000 === 0) console.log(JSON.stringify(count));
    };
    await fc.assert(fc.asyncProperty(programs, holdsTheLaw), { seed: SEED, numRuns: PROGRAMS });

    expect(count.finished / count.programs).toBeGreaterThan(0.6);
    expect(count.folded / count.sites).toBeGreaterThan(0.4);
    expect(count.folded / count.sites).toBeLessThan(0.95);
    // Not by literals alone: some of those that start with a variable, or with an import, fold too.
    expect(count.foldedWithNames / count.sites).toBeGreaterThan(0.01);
    expect(count.foldedWithImports / count.sites).toBeGreaterThan(0.002);
  },
);
