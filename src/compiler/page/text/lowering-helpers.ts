import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { entryOf } from '../../parse/memo.ts';
import { minify } from './minify.ts';

/** How lowered text, as a script, asks for a helper. */
export const HELPER_REQUEST = /^var ([\w$]+) = require\("@oxc-project\/runtime\/helpers\/(\w+)"\);\n/gm;

const IMPORT = /^import ([\w$]+) from "\.\/(\w+)\.js";$/gm;
const EXPORT = /^export \{ ([\w$]+) as default \};?\s*$/m;

/** Helpers that recognise each other's objects must be one and the same, so each has one name in a script. */
const sharedName = (helper: string): string => `_$$${helper}`;

interface Helper {
  text: Promise<string>;
  needs: string[];
}

const helpers = new Map<string, Helper>();

function read(helper: string): Helper {
  const manifest = createRequire(import.meta.url).resolve('@oxc-project/runtime/package.json');
  const source = readFileSync(join(manifest, `../src/helpers/esm/${helper}.js`), 'utf8');
  const needs = Array.from(source.matchAll(IMPORT), ([, , other]) => other);
  const body = source
    .replace(IMPORT, (_, name: string, other: string) => `var ${name} = ${sharedName(other)};`)
    .replace(EXPORT, 'return $1;');
  const minified = minify(`$helper = (() => {${body}})()`, 'es2015');
  return { needs, text: minified.then((code) => code.slice(code.indexOf('=') + 1).replace(/;\s*$/, '')) };
}

/** Adds the expression for one of the helpers that lowered text calls under `name`, after those that it needs. */
export async function addHelper(texts: Map<string, string>, name: string, helper: string): Promise<void> {
  const { text, needs } = entryOf(helpers, helper, () => read(helper));
  for (const other of needs) await addHelper(texts, sharedName(other), other);
  texts.set(name, await text);
}
