// Leads from the flat program back to what the user wrote, for messages, marks and our own calls.
import type { Code } from '../../analysis/code.ts';
import type { Context } from '../../context.ts';
import type { Note } from '../../messages/diagnostics.ts';
import { createLocator } from '../../messages/lines.ts';
import type { Message } from '../../messages/notes.ts';
import { forEachChild, type Node } from '../../parse/ast.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import { lineStartsOf, type Flat } from './flat.ts';

const marksOf = memo((module: Module): Map<number, 'page' | 'server'> => {
  const gap = /(\s|\/\*[^]*?\*\/|\/\/.*)*/y;
  const marks = new Map<number, 'page' | 'server'>();
  for (const { value, end } of module.comments) {
    const mark = /(?:^|\n)[\s*]*@(page|server)(?![\w-])/.exec(value)?.[1];
    gap.lastIndex = end;
    if (mark) marks.set(end + gap.exec(module.code)![0].length, mark as 'page' | 'server');
  }
  return marks;
});

/** What a `@page` or `@server` comment says, before the source's declaration, statement or property at `node`. */
export function markInSource({ module, node }: Code): 'page' | 'server' | undefined {
  const marks = marksOf(module);
  for (let each = node; marks.size > 0 && each.parent && !each.type.endsWith('BlockStatement'); each = each.parent) {
    if (marks.has(each.start)) return marks.get(each.start);
  }
  return undefined;
}

const filesWithMarks = memo<[generation: object], Map<string, boolean>>(() => new Map());

export class SourceMap {
  readonly #context: Context;
  readonly #flat: Flat | undefined;
  readonly #texts = new Map<string, Note['source'] & { lineStarts: number[] }>();

  constructor(context: Context, flat: Flat | undefined) {
    this.#context = context;
    this.#flat = flat;
  }

  isFlat(module: Module): boolean {
    return this.#flat?.has(module) ?? false;
  }

  /** The text of the file that a module came from. */
  textOf(module: Module): string {
    const { project, module: own } = this.#context;
    if (!this.isFlat(module)) return module.code;
    return module.file === own.file ? own.code : (project.text(module.file) ?? '');
  }

  /** The innermost node of the source that starts where `code` does. Nothing for JSON, or for what Rolldown adds. */
  sourceOf(code: Code): Code | undefined {
    const { project, module: own } = this.#context;
    const { file } = code.module;
    if (!this.isFlat(code.module)) return code;
    const offset = file.endsWith('.json') ? undefined : this.#offsetOf(code);
    const module = offset === undefined ? undefined : file === own.file ? own : project.module(file);
    if (!module) return undefined;
    let found: Node = module.program;
    for (let node: Node | undefined = found; node;) {
      const holder: Node = (found = node);
      node = undefined;
      forEachChild(holder, (child) => void (child.start <= offset! && offset! < child.end && (node ??= child)));
    }
    return { module, node: found };
  }

  hasMarks(module: Module): boolean {
    const test = (): boolean => /@(page|server)\b/.test(this.textOf(module));
    return module.file === this.#context.module.file
      ? this.#ownHasMarks()
      : entryOf(filesWithMarks(this.#context.project.generation), module.file, test);
  }

  #ownHasMarks(): boolean {
    return marksOf(this.#context.module).size > 0;
  }

  markOf(code: Code): 'page' | 'server' | undefined {
    const source = this.hasMarks(code.module) ? this.sourceOf(code) : undefined;
    return source && markInSource(source);
  }

  noteAt(code: Code, message: Message): Note {
    if (!this.isFlat(code.module)) return { ...message, source: code.module, offset: code.node.start };
    return { ...message, source: this.#sourceText(code.module), offset: this.#offsetOf(code) ?? 0 };
  }

  /** `src/a.ts:7` */
  placeOf = (code: Code): string => {
    if (!this.isFlat(code.module)) return code.module.place(code.node);
    return `${code.module.label}:${(this.#flat!.sourcePositionOf(code.module, code.node)?.[0] ?? 0) + 1}`;
  };

  placeOfImport = (use: Code, specifier: string): string => {
    const { label, code, locate } = this.#sourceText(use.module);
    const offset = Math.max(...["'", '"'].map((quote) => code.indexOf(quote + specifier + quote)));
    return offset < 0 ? this.placeOf(use) : `${label}:${locate(offset).line}`;
  };

  #sourceText(module: Module): Note['source'] & { lineStarts: number[] } {
    return entryOf(this.#texts, module.file, () => {
      const code = this.textOf(module);
      return { label: module.label, code, locate: createLocator(code), lineStarts: lineStartsOf(code) };
    });
  }

  #offsetOf({ module, node }: Code): number | undefined {
    const position = this.#flat!.sourcePositionOf(module, node);
    return position && this.#sourceText(module).lineStarts[position[0]] + position[1];
  }
}
