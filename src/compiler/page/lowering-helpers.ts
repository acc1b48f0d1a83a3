import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { entryOf } from '../source/memo.ts';
import { minify } from './minify.ts';

/** How lowered text, as a script, asks for a helper. */
export const HELPER_REQUEST = /^var ([\w$]+) = require\("@oxc-project\/runtime\/helpers\/(\w+)"\);\n/gm;

const IMPORT = /^import ([\w$]+) from "\.\/(\w+)\.js";$/gm;
const EXPORT = /^export \{ ([\w$]+) as default \};?\s*$/m;

function inline(helper: string): string {
  const folder = createRequire(import.meta.url)
    .resolve('@oxc-project/runtime/package.json')
    .slice(0, -'package.json'.length);
  const source = readFileSync(`${folder}src/helpers/esm/${helper}.js`, 'utf8');
  const body = source
    .replace(IMPORT, (_, name: string, other: string) => `var ${name} = ${inline(other)};`)
    .replace(EXPORT, 'return $1;');
  return `(() => {${body}})()`;
}

const texts = new Map<string, Promise<string>>();

/** One of the helpers that lowered text calls, as an expression that needs nothing else. */
export function helperText(helper: string): Promise<string> {
  return entryOf(texts, helper, async () => {
    const code = await minify(`$helper = ${inline(helper)}`, 'es2015');
    return code.slice(code.indexOf('=') + 1).replace(/;\s*$/, '');
  });
}
