import { describe, expect, test } from 'vitest';
import { functions, literals, PRELUDE, statics } from '../fixtures/programs.js';
import { bundle, BUNDLERS } from '../support/bundlers.js';
import { createProject, run } from '../support/project.js';

/** Text that the writers cannot do without, however they are minified. */
const WRITER = /Serializing native function/;

describe.each(BUNDLERS)('%s', (bundler) => {
  describe.each(Object.entries({ literals, statics, functions }))('%s', (kind, programs) => {
    test.each(programs)('$name', async ({ code, entry = 'main.js', files, env, options, prints, folds, warns }) => {
      const root = createProject({ ...files, [entry]: PRELUDE + code });
      const limits = { timeout: 400, maxMemoryMb: 64 };
      const isEndless = /for \(;;\)|1e9/.test(code);
      const built = await bundle(bundler, {
        root,
        entry,
        hostile: kind === 'functions',
        options: isEndless ? limits : options,
      });

      expect(await run(built.file, { env })).toBe(prints);
      if (folds) expect(built.code).not.toMatch(WRITER);
      else if (built.sites.some(({ outcome }) => outcome !== 'folded') && !isEndless)
        expect(built.code).toMatch(WRITER);
      if (warns) expect(built.warnings.join('\n')).toContain(`\`${warns}\``);
      else expect(built.warnings).toHaveLength(isEndless ? 1 : 0);
    });
  });
});
