import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generatedBy } from '../support/generated.js';
import { layOut } from '../support/page-layout.js';
import { checkPageRule, listing } from '../support/page-rule.js';
import { createProject } from '../support/project.js';
import { randomPage } from '../support/random-page.js';

// A long run: PAGE_PROGRAMS=20000 npx vitest run test/compiler/page.property.test.js
const PROGRAMS = Number(process.env.PAGE_PROGRAMS ?? 200);
const SEED = Number(process.env.PAGE_SEED ?? 1);
const SETTINGS = { tags: ['slow'], timeout: 60_000 + PROGRAMS * 1000 };

const LAYOUTS = {
  'in one file': { home: 'local' },
  'in one file, with comments': { home: 'local', comments: true },
  imported: { home: 'project' },
  'through barrels': { home: 'project', barrels: 'always' },
  'imported, with comments': { home: 'project', barrels: 'sometimes', comments: true },
  'in a package': { home: 'package' },
  'in a package, through barrels, with comments': { home: 'package', barrels: 'always', comments: true },
};

/** Checks what `generate` makes. The error of `check` lists the files, so fast-check need not print the value. */
function forAll(generate, numRuns, check) {
  const values = generatedBy((random) => ({ ...generate(random), [fc.toStringMethod]: () => 'the files below' }));
  return fc.assert(fc.asyncProperty(values, check), { seed: SEED, numRuns, includeErrorInReport: true });
}

function fail(...paragraphs) {
  throw new Error(`${paragraphs.join('\n\n')}\n`);
}

test('random page functions work on the page, or the build warns', SETTINGS, async () => {
  const project = createProject();
  const count = { programs: 0, quiet: 0, sites: 0, folded: 0, pinned: 0, carrying: 0 };
  const generate = (random) => {
    const program = randomPage(random);
    const layout = { home: 'project', barrels: 'sometimes', loadsAll: random(2) === 0 };
    return { program, files: layOut(program, layout, random) };
  };
  await forAll(generate, PROGRAMS, async ({ program, files }) => {
    const { sites, warnings, faults } = await checkPageRule(program, files, project);
    if (faults.length > 0) fail(...faults, listing(files));
    if (warnings.length === 0) count.quiet++;
    for (const { outcome, carried } of sites) {
      count.sites++;
      if (outcome in count) count[outcome]++;
      if (carried) count.carrying++;
    }
    if (++count.programs % 1000 === 0) console.log(JSON.stringify(count));
  });

  expect(count.quiet / count.programs).toBeGreaterThan(0.75);
  expect(count.quiet).toBeLessThan(count.programs);
  expect(count.folded / count.sites).toBeGreaterThan(0.3);
  expect(count.pinned / count.sites).toBeGreaterThan(0.3);
  expect(count.carrying / count.sites).toBeGreaterThan(0.75);
});

test('where the pieces are, barrels and comments change neither the page nor whether it warns', SETTINGS, async () => {
  const project = createProject();
  const count = { programs: 0, packaged: 0 };
  const generate = (random) => {
    const program = randomPage(random);
    const versions = Object.entries(LAYOUTS)
      .filter(([, { home }]) => home !== 'package' || program.fitsPackage)
      .map(([name, layout]) => ({ name, files: layOut(program, { ...layout, loadsAll: true }, random) }));
    return { program, versions };
  };
  await forAll(generate, Math.ceil(PROGRAMS / 5), async ({ program, versions }) => {
    let first;
    for (const { name, files } of versions) {
      // Where it does not warn, a page with no fault gives what a fresh import does.
      const { warnings, fresh, faults } = await checkPageRule(program, files, project);
      if (faults.length > 0) fail(`=== ${name}`, ...faults, listing(files));
      const messages = warnings.map(({ message }) => message).join('\n') || 'No warning.';
      const description = `=== ${name}\nIt gives ${fresh.join(' and ')}.\n${messages}\n\n${listing(files)}`;
      const outcome = JSON.stringify([fresh, warnings.length > 0]);
      first ??= { outcome, description };
      if (outcome !== first.outcome) fail('Two versions of one program differ.', first.description, description);
    }
    count.programs++;
    if (program.fitsPackage) count.packaged++;
  });

  expect(count.packaged / count.programs).toBeGreaterThan(0.4);
});
