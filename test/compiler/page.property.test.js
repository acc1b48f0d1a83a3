import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generatedBy } from '../support/generated.js';
import { checkPageRule } from '../support/page-rule.js';
import { createProject } from '../support/project.js';
import { randomPage } from '../support/random-page.js';

// A long run: PAGE_PROGRAMS=20000 npx vitest run test/compiler/page.property.test.js
const PROGRAMS = Number(process.env.PAGE_PROGRAMS ?? 200);
const SEED = Number(process.env.PAGE_SEED ?? 1);

const programs = generatedBy(randomPage);

test(
  'random page functions work on the page, or the build warns',
  { tags: ['slow'], timeout: 60_000 + PROGRAMS * 1000 },
  async () => {
    const root = createProject();
    const count = { programs: 0, quiet: 0, sites: 0, folded: 0, pinned: 0, carrying: 0 };
    const holdsThePageRule = async (program) => {
      const { sites, warnings, faults } = await checkPageRule(program, root);
      expect(faults).toEqual([]);
      if (warnings.length === 0) count.quiet++;
      for (const { outcome, carried } of sites) {
        count.sites++;
        if (outcome in count) count[outcome]++;
        if (carried) count.carrying++;
      }
      if (++count.programs % 1000 === 0) console.log(JSON.stringify(count));
    };
    await fc.assert(fc.asyncProperty(programs, holdsThePageRule), { seed: SEED, numRuns: PROGRAMS });

    expect(count.quiet / count.programs).toBeGreaterThan(0.75);
    expect(count.quiet).toBeLessThan(count.programs);
    expect(count.folded / count.sites).toBeGreaterThan(0.3);
    expect(count.pinned / count.sites).toBeGreaterThan(0.3);
    expect(count.carrying / count.sites).toBeGreaterThan(0.75);
  },
);
