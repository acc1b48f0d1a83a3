import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const EXAMPLES_FOLDER = fileURLToPath(new URL('../examples', import.meta.url));

/** The only files of the project that typed code can import, by specifier. */
export const MODULES = new Map(['./text.js', './themes.js'].map((name) => [name, join(EXAMPLES_FOLDER, name)]));

/** The only packages that it can import. Each is a single file. */
export const PACKAGES = new Map([['dayjs', fileURLToPath(import.meta.resolve('dayjs'))]]);

const EXAMPLES = [
  {
    file: 'script.js',
    title: 'A script with an argument',
    lesson:
      'The call becomes a string that holds the function, its argument and what it imports. Without the plugin, the imports stay behind and the script fails.',
  },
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
    file: 'package.js',
    title: 'A package',
    lesson:
      'An import from a package is bundled for the browser and goes into the text. The call site lists what each part weighs. Here, the one package on offer is dayjs.',
  },
  {
    file: 'state.js',
    title: 'Module state',
    lesson:
      'A counter, a Map and a formatter go along as declarations. The page has its own instance of each, as if a bundle had imported them.',
  },
  {
    file: 'portable.js',
    title: 'portable: for toString',
    lesson:
      'A library that reads a function with toString gets a text that stands alone. Take portable away, and the helper is missing on the page.',
  },
  {
    file: 'lite.js',
    title: '/lite: a small runtime',
    lesson:
      'The argument is only known at run time, so a writer stays in the bundle. That of /lite takes plain data alone. Remove /lite from the import, and compare the sizes.',
  },
  {
    file: 'types.js',
    title: '/types: your own classes',
    lesson:
      'pack runs on the server and unpack on the page, where it takes the class along. The instance arrives with its methods.',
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
    lesson:
      'Only the members that a function reads are carried. The token is nowhere in the page’s HTML. Read config.token in the handler, and the build points it out.',
  },
  {
    file: 'warning.js',
    title: 'A warning',
    lesson:
      'The page gets step as it was when the module loaded, so the button adds 1 and not 10. The build says where the server changes it, and gives the way out.',
  },
  {
    file: 'error.js',
    title: 'An error',
    lesson:
      'A script that would surely lack a name fails the build. Give the function a parameter, and pass name to script after it.',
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
