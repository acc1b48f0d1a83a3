import fc from 'fast-check';
import original from 'serialize-javascript';
import { expect, test } from 'vitest';
import { escapeCode } from '../../../src/runtime/function-text/escape.ts';

const MARKUP = /<\/script|<!--|\0/i;
const evaluate = (source) => (0, eval)(`(${source})`);

test.each([
  '(a, b) => a < b && b > 1 / 2',
  '() => "</script>"',
  "() => '</SCRIPT \\t a=b/>'",
  '() => `</script>${1}`',
  '() => "</script" + ">"',
  '(n) => n</script/.test("x")',
  '(a, b) => (a + b) / 2 + `\n</script>`',
  '() => /[</script>]/',
  '() => { /* </script> */ }',
  '() => { // </script>\n}',
  '() => "\u2028\u2029"',
])('%j has the bytes that serialize-javascript gives', (source) => {
  expect(escapeCode(source)).toBe(original(evaluate(source)));
});

const STATEMENTS = [
  'out.push("</script>", \'<!--<script>\', `</ScRiPt`, "</scripts")',
  'out.push("</script", n > 1, n / 2)',
  'out.push("\\</script>", "\\\\</script>", "</script\\>", "\\<!--")',
  'out.push(n</script/.test("script"), n</SCRIPT>/i.test("script>"))',
  'out.push(`a${n</script/.test("script")}</script>${`${{ a: "<!--" }.a}`}`)',
  'out.push(/(?<!--)a/.test("--a"), /(?<!--)a/u.test("-a"), /<!--/.test("<!--"))',
  'out.push(/[<!--]/.test("#"), /[</script]/.test("/"))',
  'out.push(/"/.source, /\'/.source, /`/.source, /[/]"/.source)',
  'if (n) /"/.test(n) || out.push("</script>")',
  'while (!n) /`/.test(n)',
  "{} /'/.test(n)",
  'out.push({} / 2, "/</script>")',
  'out.push(function () {} / 2, "/</script>")',
  'out.push(n++ / 2, "/</script>")',
  'out.push(++/"/.lastIndex)',
  'out.push((n) / 2, "/</script>", [n] / 2, "/", 1. / 2, "/")',
  'out.push(out.in / 2, "/", out./**/return / 2, "/", out?.if?.(n) / 2, "/</script>")',
  'out.push(typeof /"/, .../"/.source)',
  'for (const a of /"/.source) out.push(a)',
  '{ const of = 4; out.push(of / 2, "/</script>") }',
  '{ let unset\n/"/.test(unset) }',
  '/* </script */ out.push(n > 1) /* " <!-- */',
  "// </script ' \n",
  '/* \\*/ out.push("</script>") // \\\n',
  '// \u2028 out.push("after")',
  'out.push("\u2028", "a\\\u2029b", `\u2029`)',
  'out.push((() => { return /* \u2028 */ 1 })())',
  'out.push(1 <<!--n)',
  'out.push("a\x001", "\\\0", "\\\\\0", "\\\\\\\0", `\0${"\0"}`) /* \0 */',
  'out.push(/^\0$/.test("\\0"), /^[\\\0]$/.test("\\0"), /\0/u.test("\\0"))',
  '\n--> " </script>\n',
];

function expectSafeAndSame(statements) {
  const source = `(n) => { const out = []; ${statements.join('; ')}; return out }`;
  const escaped = escapeCode(source);
  expect(escaped).not.toMatch(MARKUP);
  expect(escapeCode(escaped)).toBe(escaped);
  expect(evaluate(escaped)(0.5)).toEqual(evaluate(source)(0.5));
}

test.each([...STATEMENTS, 'out.push(1 <!-- " </script>\n)'])('%j is made safe and does the same', (statement) => {
  expectSafeAndSame([statement, 'out.push("</script>", n</script/.test("script"), "<!--")']);
});

test('so is any sequence of them', () => {
  // Past a guess, three operators that spell `<!--` cannot be told from text.
  const statement = fc.constantFrom(...STATEMENTS.filter((text) => !text.includes('<<!--')));
  fc.assert(fc.property(fc.array(statement, { maxLength: 6 }), expectSafeAndSame), { seed: 1, numRuns: 1000 });
});

test('no text at all gets markup through', () => {
  const piece = fc.constantFrom('</script', '<!--', '<', '!', '--', 'script', 's', ...'/\\"\'`>*(){}[]$ \n\u2028');
  const isSafe = (pieces) => !MARKUP.test(escapeCode(pieces.join('')));
  fc.assert(fc.property(fc.array(piece, { maxLength: 14, size: 'max' }), isSafe), { seed: 1, numRuns: 20_000 });
});
