// Says where the option `target` asks for more than Oxc can lower to.
import type { Context } from '../../context.ts';
import { noteAt, type Note } from '../../messages/diagnostics.ts';
import { targetNotMet } from '../../messages/notes.ts';
import type { Project } from '../../modules/project.ts';
import type { CompileOptions } from '../../options.ts';
import type { Node } from '../../parse/ast.ts';
import { memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';

/** Oxc lowers no further than ES2015. These are the first releases that run all of its syntax. */
const FIRST_WITH_ES2015: Record<string, number> = {
  chrome: 51,
  deno: 1,
  edge: 15,
  electron: 1.2,
  firefox: 53,
  ios: 10,
  node: 6.5,
  opera: 38,
  safari: 10,
  samsung: 5,
};

/** The targets that text is not lowered for: engines from before ES2015, and those whose syntax Oxc does not know. */
function unmetTargets(target: CompileOptions['target']): string[] {
  const targets = [target ?? []].flat().flatMap((list) => list.split(','));
  return targets.filter((each) => {
    const [, engine, major, minor = '0'] = /^\s*(\D*)(\d*)(?:\.(\d+))?/.exec(each.toLowerCase())!;
    if (/^es(next)?$/.test(engine)) return false;
    const release = Number(major) + Math.min(Number(minor), 9) / 10;
    return release < (FIRST_WITH_ES2015[engine] ?? Infinity);
  });
}

const firstFiles = memo<[Project], { file?: string }>(() => ({}));

/** It is the option that is at fault, so only the first module with text for the page says so. */
export function targetNotes({ project, options }: Context, module: Module, call: Node): Note[] {
  if ((firstFiles(project).file ??= module.file) !== module.file) return [];
  const unmet = unmetTargets(options.target);
  return unmet.length > 0 ? [noteAt(module, call, targetNotMet(unmet))] : [];
}
