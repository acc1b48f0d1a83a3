// Makes one expression of Rolldown's output for a script's packages. Its value has a member for each export in use.
import { tokenizer, type Comment } from 'acorn';
import { escapeCode } from '../../../runtime/function-text/escape.ts';
import { reassignmentOf } from '../../analysis/known-values.ts';
import type { Context } from '../../context.ts';
import { packageName } from '../../modules/packages.ts';
import { isFunction, keyOf, memberChain, walk, isClass, type Node } from '../../parse/ast.ts';
import { Module } from '../../parse/module.ts';
import { minify } from '../../parse/minify.ts';
import { syntaxOf } from '../../parse/syntax.ts';
import { probedBy, probesIn, RUNTIME } from './output.ts';
import type { PackageUse } from './packages.ts';

/** One module as Rolldown writes it. */
export interface Rendered {
  id: string;
  file: string | undefined;
  code: string;
  isCommonJs: boolean;
  /** Whether it is CommonJS that requires an ES module. */
  requiresModule: boolean;
}

/** Where a use is found in the bundle's value. `depth` of its keys led through namespaces, and are part of that member. */
export interface BundledExport {
  index: number;
  depth: number;
  /** Whether the package assigns to it, so that it must be read anew each time. */
  isLive: boolean;
}

export const PROCESS_ENV = '__processEnv__';
export const IMPORT_META = '__importMeta__';
const STAND_INS = {
  [PROCESS_ENV]: 'typeof process=="object"&&process&&process.env||{}',
  [IMPORT_META]: '{env:{},url:typeof location=="object"?location.href:void 0}',
};

const LEGAL = /^!|@(license|preserve)\b/;

export class PackageBundle {
  /** By the index of each use. */
  readonly exports: BundledExport[];
  /** The expression, not minified. */
  readonly code: string;
  readonly modules: Rendered[];
  /** Whether it reads the address that its file would have had. */
  readonly readsOwnAddress: boolean;
  readonly #module: Module;
  readonly #text: string;

  /** Throws where the code cannot run inside a function, as with a top-level `await`. */
  constructor({ project, options }: Context, uses: PackageUse[], rendered: Rendered[]) {
    this.modules = rendered.filter(({ file, code }) => file && code);
    // ES modules are strict, and CommonJS is not. Where each needs the other's names, they share one scope.
    const isOutside = ({ id, isCommonJs }: Rendered): boolean => id === RUNTIME || isCommonJs;
    const join = (parts: Rendered[]): string => parts.map(({ code }) => code).join('\n');
    const outside = join(rendered.filter(isOutside));
    const module = (this.#module = new Module(
      'packages',
      syntaxOf('packages.js', join(rendered.filter((each) => !isOutside(each))), { maySkim: true }),
    ));
    const members: string[] = [];
    this.exports = probesIn(module).map((probe, position) => {
      const { node, depth } = exportAt(probe, uses[position].keys);
      const variable = module.variableAt(node);
      const isLive = variable !== undefined && reassignmentOf(variable) !== undefined;
      const member = isLive ? `(){return ${module.textOf(node)}}` : `:${module.textOf(node)}`;
      if (!members.includes(member)) members.push(member);
      return { index: members.indexOf(member), depth, isLive };
    });
    const probe = module.program.body.findLast(probedBy)!;
    const result = `return{${members.map((member, index) => `${member[0] === '(' ? 'get ' : ''}${index}${member}`)}}`;
    const inside = `${module.code.slice(0, probe.start)}\n${result}`;
    const standIns = Object.entries(STAND_INS).flatMap(([name, value]) =>
      outside.includes(name) || inside.includes(name) ? `var ${name}=${value};` : [],
    );
    const isStrict =
      this.modules.some(({ isCommonJs }) => !isCommonJs) && !rendered.some(({ requiresModule }) => requiresModule);
    this.code = `(()=>{${standIns.join('')}${outside}\n${isStrict ? `return(()=>{"use strict";${inside}})()` : inside}})()`;
    this.readsOwnAddress =
      module.code.includes(IMPORT_META) &&
      module
        .usesOfGlobal(IMPORT_META)
        .some((use) => /^(url|resolve|dirname|filename)$/.test(memberChain(use).path[0] ?? ''));

    const comments = new Set(rendered.flatMap(({ file }) => legalCommentsIn((file && project.text(file)) || '')));
    const minified = minify(`${MINIFIED}=${this.code}`, options.target ?? 'esnext', true);
    this.#text = escapeCode(`${[...comments].join('')}(${minified.slice(MINIFIED.length + 1).replace(/;\s*$/, '')})`);
  }

  /** The expression as the page gets it: minified, with its licence comments. */
  text(): string {
    return this.#text;
  }

  hasFunctions(): boolean {
    let found = this.modules.some(({ isCommonJs }) => isCommonJs);
    walk(this.#module.program, (node) => !(found ||= isFunction(node) || isClass(node)));
    return found;
  }

  /** The share of the text that comes from each package. What is in no installed package counts for `fallback`. */
  bytes(fallback: string): Map<string, number> {
    // Rolldown heads each module with its path.
    const lengthOf = ({ code }: Rendered): number => code.length - (code.startsWith('//') ? code.indexOf('\n') : 0);
    const total = this.modules.reduce((sum, module) => sum + lengthOf(module), 0);
    const size = Buffer.byteLength(this.#text);
    const bytes = new Map<string, number>();
    for (const module of this.modules) {
      const name = packageName(/.*\/node_modules\/(.*)/.exec(module.file!)?.[1] ?? fallback);
      bytes.set(name, (bytes.get(name) ?? 0) + Math.round((size * lengthOf(module)) / total));
    }
    return bytes;
  }
}

const MINIFIED = '$$packages$$';

/** Rolldown names a namespace's member directly, and leaves any other as it is written. */
function exportAt(probe: Node, keys: string[]): { node: Node; depth: number } {
  let [node, depth] = [probe, keys.length];
  while (depth > 0 && node.type === 'MemberExpression' && keyOf(node) === keys[depth - 1])
    [node, depth] = [node.object, depth - 1];
  return { node, depth };
}

/** A bundler drops such a comment with the statement that it stands before, so they are read from the files. */
function legalCommentsIn(code: string): string[] {
  if (!/\/[*/]!|@(license|preserve)\b/.test(code)) return [];
  const comments: Comment[] = [];
  const last = Math.max(...['/*!', '//!', '@license', '@preserve'].map((mark) => code.lastIndexOf(mark)));
  try {
    for (const token of tokenizer(code, { ecmaVersion: 'latest', allowHashBang: true, onComment: comments }))
      if (token.start > last) break;
  } catch {
    // What follows is not JavaScript, and the comments before it have been read.
  }
  return comments
    .filter(({ value }) => LEGAL.test(value))
    .map(({ start, end }) => `${code.slice(start, end).replace(/\r\n?/g, '\n')}\n`);
}
