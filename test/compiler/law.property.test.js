import fc from 'fast-check';
import * as runtime from 'unplugin-stringified';
import * as internal from 'unplugin-stringified/internal';
import { transform } from 'unplugin-stringified/transform';
import { expect, test } from 'vitest';
import { randomProgram } from '../support/random-program.js';

// A long run: LAW_PROGRAMS=20000 npx vitest run test/compiler/law.property.test.js
const PROGRAMS = Number(process.env.LAW_PROGRAMS ?? 300);
const SEED = Number(process.env.LAW_SEED ?? 1);

/** Changes all it can reach, as a function from another module might. */
function spoil(value) {
  if (typeof value !== 'object' || value === null) return;
  (value instanceof Map ? [...value.values()] : Object.values(value)).forEach(spoil);
  if (Array.isArray(value) && typeof value[0] !== 'object') value.push(1);
  else if ('n' in value) value.n = 9;
}

function printedBy(code) {
  const lines = [];
  let ticks = 0;
  const body = code.replace(/import (\{.*?\}) from ["'](.*?)["'];/g, (_, names, entry) => {
    return `const ${names.replaceAll(' as ', ': ')} = ${entry.endsWith('/internal') ? 'internal' : 'runtime'};`;
  });
  const globals = {
    runtime,
    internal,
    spoil,
    tick: () => ++ticks,
    log: (text) => lines.push(text.replace(/_\$H\w+/g, 'NAME')),
  };
  const program = new Function(...Object.keys(globals), `'use strict'; ${body}`);
  try {
    program(...Object.values(globals));
  } catch (error) {
    lines.push(error.name);
  }
  return lines;
}

const programs = fc.noShrink(fc.noBias(fc.infiniteStream(fc.noBias(fc.nat())))).map((numbers) => {
  const code = randomProgram((bound) => numbers.next().value % bound);
  return `import { serialize, stringified } from 'unplugin-stringified';\n${code}`;
});

test('random programs print the same with and without the plugin', { timeout: 60_000 + PROGRAMS * 200 }, async () => {
  const count = { sites: 0, folded: 0, foldedWithNames: 0 };
  const holdsTheLaw = async (source) => {
    // Carried names are an intended difference in function text.
    const { code, sites } = await transform(source, 'program.js', { carry: false });
    expect(printedBy(code)).toEqual(printedBy(source));
    const lines = source.split('\n');
    for (const { outcome, line, column } of sites) {
      count.sites++;
      if (outcome !== 'folded') continue;
      count.folded++;
      if (/^serialize\([a-q][.)]/.test(lines[line - 1].slice(column - 1))) count.foldedWithNames++;
    }
  };
  await fc.assert(fc.asyncProperty(programs, holdsTheLaw), { seed: SEED, numRuns: PROGRAMS });

  if (process.env.LAW_PROGRAMS) console.log(count);
  expect(count.folded / count.sites).toBeGreaterThan(0.4);
  expect(count.folded / count.sites).toBeLessThan(0.95);
  // Not by literals alone: some of those that start with a variable fold too.
  expect(count.foldedWithNames / count.sites).toBeGreaterThan(0.01);
});
