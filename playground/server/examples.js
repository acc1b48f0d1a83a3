import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const EXAMPLES_FOLDER = fileURLToPath(new URL('../examples', import.meta.url));

/** The only files that typed code can import, by specifier. */
export const MODULES = new Map([['./text.js', join(EXAMPLES_FOLDER, 'text.js')]]);

const EXAMPLES = [
  {
    file: 'handler.js',
    title: 'A handler',
    lesson:
      'The object prints as a script, and its method as an attribute. The imported helper is carried along: without the plugin, the click fails.',
  },
  {
    file: 'value.js',
    title: 'A folded value',
    lesson:
      'Every argument is static, so the call becomes a string that is safe in a script tag, and the serializer leaves the bundle.',
  },
  {
    file: 'constants.js',
    title: 'Constants and pure functions',
    lesson:
      'Static means more than literal. Constants and pure functions are evaluated at build time, also across modules.',
  },
  {
    file: 'not-folded.js',
    title: 'Why a site did not fold',
    lesson: 'When in doubt, the call is left to the runtime, and the report gives the cause and its place.',
  },
  {
    file: 'pinned.js',
    title: 'Pinned: per-request data',
    lesson:
      'The data differs for each call, so the runtime writes it. The text of each function is still fixed from your source, where no minifier reaches it. That costs bytes.',
  },
  {
    file: 'secret.js',
    title: 'The secret stays behind',
    lesson: 'Only the members that a function reads are carried. The token is nowhere in the page’s HTML.',
  },
  {
    file: 'warning.js',
    title: 'A warning',
    lesson:
      'A reassigned variable cannot be carried, so this click fails on the page. The build says so first, and gives the ways out.',
  },
  {
    file: 'typescript.ts',
    title: 'TypeScript',
    lesson: 'Types are stripped from function text, and enums are carried like any other constant.',
  },
  {
    file: 'formats.js',
    title: 'Other formats',
    lesson: 'Readable text, JSON that keeps types, and compact storage fold as well.',
  },
  {
    file: 'minify.js',
    title: 'Options: minify and target',
    lesson:
      'Both apply to function text alone, so server and client builds print the same script. Change them, and watch the size of the site.',
    options: { minify: true, target: 'es2018' },
  },
  {
    file: 'carry-all.js',
    title: 'Options: carry',
    lesson:
      'With carry set to all, run-time values are published too: user.name, but not user.session. Set it to static to see the warning.',
    options: { carry: 'all' },
  },
];

/** The examples, and the modules that they import, with their text as it is on disk now. */
export function readExamples() {
  return {
    examples: EXAMPLES.map(({ file, options = {}, ...about }) => {
      const [id, language] = file.split('.');
      return { id, language, options, ...about, code: readFileSync(join(EXAMPLES_FOLDER, file), 'utf8') };
    }),
    modules: Array.from(MODULES, ([specifier, path]) => ({ specifier, code: readFileSync(path, 'utf8') })),
  };
}
