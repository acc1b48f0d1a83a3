// Each shortcut that spares a parse is held against the parse, on generated programs.
import fc from 'fast-check';
import { transform } from 'unplugin-stringified/transform';
import { expect, test } from 'vitest';
import { findPatches } from '../../src/compiler/fold/patches/in-module.ts';
import { parseLoads } from '../../src/compiler/modules/parsed-loads.ts';
import { ALWAYS, ANY_PROTOTYPE } from '../../src/compiler/modules/patch-clues.ts';
import { scan } from '../../src/compiler/modules/scan.ts';
import { Module } from '../../src/compiler/parse/module.ts';
import { syntaxOf } from '../../src/compiler/parse/syntax.ts';
import { importPattern } from '../../src/compiler/sites/formats.ts';
import { generatedBy } from '../support/generated.js';
import { createProject } from '../support/project.js';

/** Statements that look as if they opened or closed a comment, a string or a template. */
const NOISE = [
  ...[`/* it's */`, `// it's \`\n`, `// new\n`, `// import type x\n`, `/**\n * \`a\n */`, `/* import { */`, `// a\r`],
  ...[`x = '/*'`, `x = "*/"`, `x = '// a'`, `x = 'a\\\n// b'`, `x = "from"`, `x = ['require', 'a b']`],
  ...['x = `\n/*\n`', 'x = `\n// ${a /* ` */}`', 'x = `*/ ${`\n// ${"`"}`}`', 'x = `import type a`'],
  ...[
    `x = /'/`,
    `x = /[/*]/`,
    'x = /`/',
    `x = /\\//`,
    `if (a) /'/.test(b)`,
    `if (a) /[//]/.test(b)`,
    `{} /[/*]/.test(b)`,
  ],
  ...[`x = (a) / 2 /* ' */`, `x = a++ / 2 + '/'`, `x = typeof /"/`, `x = a / b / c`, `x = /import type a/`, `x = a <b`],
  ...[`x = a.of / 2 + '/*'`, `x = !/'/.test(a)`, 'x = (a) / `\n//`.length', `x = [\n/[/*]/]`, `x = (a) << 2`],
];
const NOISE_OF = {
  js: NOISE,
  jsx: [
    ...NOISE,
    `x = <p>it's</p>`,
    `x = <p>\n// a</p>`,
    `x = < p>/*</ p>`,
    `x = () => <>http://a</>`,
    `x = <a b="\\" />`,
  ],
  ts: [...NOISE, `x = a! / 2 + '/*'`, `x = <T>(a: T) => '/*'`, `x = f<string>('//')`, `x = a as B / 2 + '/*'`],
};
const GAPS = ['', ' ', ' ', ' ', '\n', '\r\n', ' /* a */ ', ` /*'*/ /**/`, ' // new\n', ' // a =\n'];

/** In `pieces`, `~` is any gap between two tokens, `·` one that is not empty, and `«a¦b»` a choice. */
function programs(pieces, numRuns) {
  const generate = (pick) => {
    const oneOf = (list) => list[pick(list.length)];
    const choose = (text) => {
      const chosen = text.replace(/«([^«»]*)»/g, (_, options) => oneOf(options.split('¦')));
      return chosen === text ? text : choose(chosen);
    };
    const language = oneOf(['js', 'js', 'jsx', 'ts']);
    const noise = () => Array.from({ length: pick(3) }, () => oneOf(NOISE_OF[language]) + oneOf([';', ';\n'])).join('');
    const piece = choose(oneOf(pieces)).replace(/[~·]/g, (mark) => oneOf(mark === '~' ? GAPS : GAPS.slice(1)));
    return { file: `/a.${language}`, code: `${noise()}${piece};${noise()}` };
  };
  return fc.sample(generatedBy(generate), { seed: 19, numRuns }).flatMap(({ file, code }) => {
    try {
      return { file, code, module: new Module(file, syntaxOf(file, code)) };
    } catch {
      return [];
    }
  });
}

const PATH = `«'./a.js'¦"./a.js"¦"./it's.js"¦'./a b.js'¦'./\\x61.js'¦'./a\\.js'»`;

test('the scan finds each load that the parser does', () => {
  const samples = programs(
    [
      `import~${PATH}`,
      `import«·a·¦·type·¦~{ a }~¦~*~as·a·¦·a,~{ type }~¦·from·»from~${PATH}`,
      `export~«*¦{ a }¦* as "b"¦* as b·»~from~${PATH}`,
      `«import·type·A·¦import·type~{ A }~»from~'./types.js'; import~${PATH}`,
      `import·a~=~require~(~${PATH}~)`,
      `x = «require¦module.require¦\\u0072equire»~«¦?.¦<A>»(~«${PATH}¦\`./a.js\`¦(${PATH})»~)`,
      `await·import~(~«${PATH}¦\`./a.js\`»~)`,
      `x = import~.~meta~.~«glob¦webpackContext»~(~'./*.js', { eager: true })`,
      `x = require~.~context~('./a')`,
    ],
    2500,
  );
  expect(samples.length).toBeGreaterThan(1800);
  for (const { file, code } of samples) {
    const { specifiers, ...others } = parseLoads(file, code);
    expect(scan(file, code), code).toMatchObject({ specifiers: expect.arrayContaining(specifiers), ...others });
  }
});

const BUILT_IN = '«Math¦Array¦Object¦JSON¦Set¦RegExp¦String¦parseInt¦\\u004dath¦globalThis~.~Array¦self["Set"]»';
const PROTOTYPE = `«~.~prototype¦.prototype¦.prototype¦['prototype']¦[\`prototype\`]¦[k]»`;
const REFLECTED = '«[]~.~__proto__¦a.constructor~.~prototype¦Object.getPrototypeOf(~a~)¦globalThis[k].prototype»';
const OWNER = `«${BUILT_IN}¦${BUILT_IN}${PROTOTYPE}¦${REFLECTED}»`;
const writesTo = (owner) => {
  const member = `${owner}«.round¦.round¦~.~toJSON¦[k]¦.parseInt¦.__proto__»`;
  return `«${member}~«=¦??=¦+=¦<<=»~f¦delete·${member}¦x = «++¦delete »~${member} «* 2¦=== 1»¦«¦x === ¦typeof »${member}~++¦(~${member}~)~= f¦[a,~${member}~]~= f¦({ a:~${member} } = f)¦for (${member} of a);¦delete(${member})¦Object.assign(~${owner}~, a)¦Object.defineProperty(${owner}, 'round', a)¦${owner}.__defineGetter__('round', f)¦(${member} as A) = f»`;
};

test('each patch that the analysis finds has a clue', () => {
  const samples = programs(
    [
      writesTo(OWNER),
      `const M =~«¦a ? a :~¦a ||~¦a ??~»${OWNER}«¦¦<A>»; ${writesTo(`M«¦${PROTOTYPE}»`)}`,
      `const o = { M:~${OWNER}~}; ${writesTo(`o.M«¦${PROTOTYPE}»`)}`,
      `«¦class Mine {};¦import Mine from './a.js';» ((Mine) => { ${writesTo(`Mine«¦${PROTOTYPE}»`)} })(~«${OWNER}¦a»~)`,
      `for (const M of [~${OWNER}~]) ${writesTo(`M«¦${PROTOTYPE}»`)}`,
      `function get() { return ${OWNER} } ${writesTo('get()')}`,
      `const {~prototype~} = ${BUILT_IN}; ${writesTo('prototype')}`,
      `let p = Object.getPrototypeOf(a); while (p) { «¦Object.keys(p);» ${writesTo('«p¦(p)»')} }`,
      `«give(~${OWNER}~)¦a.b = ${OWNER}¦export default·${OWNER}¦x = [...${OWNER}]»`,
      `«${BUILT_IN}~= f¦[~${BUILT_IN}~] = a¦({ a: ${BUILT_IN} } = a)¦delete globalThis.Array»`,
      `Object.assign(«globalThis¦window», {~«Array¦Set¦'JSON'»«: f¦() {}»~})`,
      `Object.defineProperty(globalThis, «'Array'¦"Set"¦\`JSON\`», a)`,
    ],
    6000,
  );
  let patches = 0;
  for (const { file, code, module } of samples) {
    const { clues } = scan(file, code);
    const found = findPatches(new Map(), module);
    const expectClue = (...words) => {
      const hasClue = [ALWAYS, ...words].some((word) => clues.has(word));
      expect(hasClue, `${words} in ${code}`).toBe(true);
    };
    for (const { owner, key } of found.patches) expectClue(owner, key);
    for (const { key } of found.strayWrites) expectClue(ANY_PROTOTYPE, key);
    for (const name of found.escaped) expectClue(name);
    patches += found.patches.length;
  }
  expect(patches).toBeGreaterThan(3000);
});

test('the import pattern matches each import of ours', () => {
  const ours = `«'unplugin-stringified'¦"unplugin-stringified/lite"»`;
  const samples = programs([`import«·a·¦~{ script }~¦~*~as·a·»from~${ours}`, `export~*~from~${ours}`], 500);
  expect(samples.length).toBeGreaterThan(400);
  for (const { code } of samples) expect(code).toMatch(importPattern(false));
});

test('a barrel gives what its member does', async () => {
  const samples = programs(
    [
      'export·const·«K¦\\u004b¦\\u{4b}»~= 7',
      `const n = 7; export~{ n as «K¦'K'¦'\\x4b'» }`,
      `export~«*¦{ K }»~from~'./deep.js'`,
      `const n = 7; export { n as 'K-1' }`,
    ],
    60,
  );
  expect(samples.length).toBeGreaterThan(50);
  for (const { file, code } of samples) {
    const root = createProject({
      [file]: code,
      'deep.js': 'export const K = 7',
      'other.js': '// K\nexport const L = 1',
      'barrel.js': `export * from './other.js'; export * from '.${file}'`,
    });
    const source = `import { serialize } from 'unplugin-stringified';
      import { ${code.includes('K-1') ? `'K-1' as K` : 'K'} } from './barrel.js'; log(serialize([K]))`;
    expect((await transform(source, 'main.js', {}, { root }))?.code, code).toContain('"[7]"');
  }
});
