import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Parser } from 'acorn';
import fc from 'fast-check';
import { transform } from 'unplugin-stringified/transform';
import { describe, expect, test } from 'vitest';
import { findBlockEnd } from '../../src/compiler/parse/block-end.ts';
import { LazyBlock } from '../../src/compiler/parse/link.ts';
import { skim } from '../../src/compiler/parse/skim.ts';
import { PACKAGE_ROOT } from '../support/project.js';

const OPTIONS = { ecmaVersion: 'latest', sourceType: 'module' };

/** A tree and its comments as text, with every body read. `onSkipped` hears of each one that was put off. */
function textOf({ program, comments }, onSkipped = () => {}) {
  return JSON.stringify([program, comments], (key, value) => {
    if (key === 'parent' || key === 'range') return undefined;
    if (typeof value === 'bigint') return String(value);
    if (!(value instanceof LazyBlock)) return value;
    onSkipped();
    return { type: value.type, start: value.start, end: value.end, body: value.body };
  });
}

/** Holds a skim against a parse, and counts the bodies that were skipped. */
function compare(code) {
  const comments = [];
  const program = Parser.parse(code, { onComment: comments, ...OPTIONS });
  const skimmed = skim(code, OPTIONS);
  let skipped = 0;
  expect(textOf(skimmed, () => skipped++) === textOf({ program, comments }), code).toBe(true);
  expect(skimmed.isMisread()).toBe(false);
  return skipped;
}

const PLAIN = [
  `'}'`,
  `"{\\"}"`,
  `'\\\n}'`,
  '`}${{ a: `${"}"}{` }.a}\\`$}`',
  'a /* } */',
  'a // }\n',
  'a // }\r',
  'a // }\u2028',
  'a / b\n',
  'a < b',
  'f(/}/)',
  'f(/[/}]\\/{/g)',
  `!/'/.test(a)`,
  '({ m() { return {} } })',
  'await a',
  '(yield { a })',
  'a / { b } / c',
  'a <b',
  '() => /{/',
];

/** Where it takes a parser to tell a regular expression from a division, or a comparison from a tag. */
const AMBIGUOUS = ['(a) / "/}"', 'typeof /}/', 'a++ / { b } / c', '(a) <b', 'a.of / { b } / c'];

describe('a skimmed tree is the parsed one', () => {
  const inFunction = (body) => `async function* f(p = {}) { ${body} }\n/}/.test(f)`;

  test.each(PLAIN)('a body is skipped past %j', (body) => {
    expect(compare(inFunction(body))).toBe(1);
  });

  test.each([...AMBIGUOUS, 'if (a) /}/.test(b)', '{} /}/.test(b)'])('a body with %j is parsed at once', (body) => {
    expect(compare(inFunction(body))).toBe(0);
  });

  test.each([
    'export default function () { a }',
    'export default async (a) => { await a }',
    'const f = function g() { a } / 2 / 1',
    'const f = () => { a }\n[f].map(f)',
    'const t = `${() => { a }}}`',
    'f(a => { return import.meta }, 1)',
  ])('in %j', (code) => {
    expect(compare(code)).toBe(1);
  });

  test('in generated bodies', () => {
    const operand = fc.constantFrom(...PLAIN, ...AMBIGUOUS).map((text) => `(${text})`);
    const joint = fc.constantFrom(';', ';\n', ',', ' / ', '/', ' < ', '+', ' /* / */ * ', '; if (a) {} else ');
    const body = fc
      .array(fc.tuple(operand, joint), { maxLength: 6 })
      .map((parts) => `${parts.flat().join('')}a`)
      .map(inFunction);
    const skipped = fc.sample(body, { seed: 1, numRuns: 3000 }).filter(compare);
    expect(skipped.length).toBeGreaterThan(500);
  });

  test('in real code', () => {
    const folder = join(PACKAGE_ROOT, 'node_modules/three/src');
    const paths = readdirSync(folder, { recursive: true }).filter((path) => /(nodes|extras|math).*\.js$/.test(path));
    const skipped = paths.map((path) => compare(readFileSync(join(folder, path), 'utf8')));
    expect(skipped.reduce((sum, count) => sum + count)).toBeGreaterThan(200);
  });
});

test.each(['{ a', '{ "a }', '{ `a }', '{ /* }', "{ <p>it's }, it's</p> }", '{ <>}</> }', "{ < p>'</ p>' }"])(
  '%j has no known end',
  (code) => {
    expect(findBlockEnd(code, 0)).toBeUndefined();
  },
);

describe('what a skipped body holds still counts', () => {
  const compiled = async (code) => {
    const { sites, warnings } = await transform(`import { serialize } from 'unplugin-stringified';\n${code}`, 'a.js');
    return { outcomes: sites.map(({ outcome }) => outcome), warnings };
  };
  const SITE = 'const c = { n: 1 }; export const s = serialize(c);';

  test.each([
    ['a read', `export function f() { return c.n } ${SITE}`, 'folded'],
    ['a write', `export function f() { c.n++ } ${SITE}`, 'runtime'],
    ['a write by an escaped name', `export function f() { \\u0063.n++ } ${SITE}`, 'runtime'],
    ['a direct eval', `export function f(code) { eval(code) } ${SITE}`, 'runtime'],
    ['a patch', `function f() { Object.prototype.toJSON = () => 1 } f(); ${SITE}`, 'runtime'],
    ['a site', 'export function f() { return serialize([1]) }', 'folded'],
    ['a hint', 'export function f() { return /* @runtime */ serialize([1]) }', 'runtime'],
    ['a write among types', `export function f() { const n: number = 2; c.n = n } ${SITE}`, 'runtime'],
    [
      'a call that is one only beside types',
      `function f() { let n: number } const up = (o) => o.n++; ${SITE} up<any>(c)`,
      'runtime',
    ],
    ['the same in a body', `function f() { let n: number } export function g(up) { up<any>(c) } ${SITE}`, 'runtime'],
    ['a comparison that looks like such a call', `export function f() { return 1>(c.n) } ${SITE}`, 'folded'],
    ['a site among types', 'export function f() { const n: number = 2; return serialize([n]) }', 'folded'],
    ['a write among JSX', `export function f() { return <p>it's {c.n++}, it's</p> } ${SITE}`, 'runtime'],
  ])('%s', async (_, code, outcome) => {
    expect(await compiled(code)).toEqual({ outcomes: [outcome], warnings: [] });
  });

  test('a syntax error in a body that is read', async () => {
    const { outcomes, warnings } = await compiled(`export function f() { let let; c.n++ } ${SITE}`);
    expect(outcomes).toEqual([]);
    expect(warnings).toMatchObject([{ kind: 'not-parsed', line: 2 }]);
  });
});
