import { stripVTControlCharacters } from 'node:util';
import { describe, expect, test } from 'vitest';
import { functions, harms, literals, pages, PRELUDE, scripts, setUps, statics } from '../fixtures/programs.js';
import { bundle, BUNDLERS } from '../support/bundlers.js';
import { createProject, link, run } from '../support/project.js';

const GROUPS = { literals, statics, functions, harms, pages, scripts, setUps };

/** Text that the writers cannot do without, however they are minified. */
const WRITER = /Serializing native function/;

/** A frame has every word of the program. Rspack puts a bar before each line of a message. */
const withoutFrames = (warnings) => stripVTControlCharacters(warnings.join('\n')).replace(/^[\s│>]*\d+ +[|│].*$/gm, '');

describe.each(BUNDLERS)('%s', (bundler) => {
  describe.each(Object.entries(GROUPS))('%s', (kind, programs) => {
    test.each(programs)('$name', async (program) => {
      const { code, entry = 'main.js', files, env, options, define, prints, folds, warns, quiet, fails } = program;
      const root = createProject({ ...files, [entry]: PRELUDE + code });
      for (const name of ['d3-format', 'dayjs', 'immer', 'luxon', 'temporal-polyfill']) link(root, name);
      const limits = { timeout: 400, maxMemoryMb: 64 };
      const isEndless = /for \(;;\)|1e9/.test(code);
      const hostile = kind !== 'literals' && kind !== 'statics';
      const building = bundle(bundler, { root, entry, hostile, define, options: isEndless ? limits : options });
      if (fails) return expect(building).rejects.toThrow(`\`${fails}\``);

      const built = await building;
      expect(await run(built.file, { env })).toBe(prints);
      if (folds) expect(built.code).not.toMatch(WRITER);
      else if (built.sites.some(({ outcome }) => outcome !== 'folded') && !isEndless && !code.includes('/lite'))
        expect(built.code).toMatch(WRITER);
      if (warns) expect(withoutFrames(built.warnings)).toContain(warns);
      // A set-up that is not marked `quiet` may get a notice, as luxon does for its size.
      else if (quiet || kind !== 'setUps')
        expect(built.warnings, built.warnings.join('\n')).toHaveLength(isEndless ? 1 : 0);
    });
  });
});
