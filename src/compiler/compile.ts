import type { SourceMap } from 'magic-string';
import type { Context } from './context.ts';
import { toDiagnostic, type Diagnostic, type Note } from './messages/diagnostics.ts';
import { Editor } from './rewrite/editor.ts';
import { rewriteImports } from './rewrite/imports.ts';
import { encodeMarkup } from './rewrite/markup.ts';
import { rewriteSite } from './rewrite/site.ts';
import { keepsTypes } from './rewrite/type-check.ts';
import { findSites, type CallSite } from './sites/find.ts';
import { importPattern } from './sites/formats.ts';
import { outcomeOf } from './outcome.ts';
import type { Outcome } from './rewrite/outcomes.ts';
import { createLocator, type Position } from './messages/lines.ts';
import type { Module } from './source/module.ts';

/** What became of one call. */
export interface Site extends Position {
  /** Relative to the project's root, with forward slashes. */
  file: string;
  outcome: 'folded' | 'pinned' | 'runtime';
  /** Why it did not fold: the cause and its place. */
  reason?: string;
  /** The outer names, or members of them, that its text takes along. */
  carried?: string[];
  /** The size of the folded text in UTF-8. */
  bytes?: number;
  /** The `script-src` sources that allow a folded handler's script and snippets. */
  csp?: string[];
}

export interface Compiled {
  /** Absent where nothing changed. */
  output?: { code: string; map: () => SourceMap };
  sites: Site[];
  diagnostics: Diagnostic[];
}

export interface Input {
  code: string;
  file: string;
  /** Whether a type checker sees the output, as one in a webpack loader does. */
  isTypeChecked?: boolean;
}

/** Compiles one module: finds its sites, decides each one's outcome, and rewrites them. */
export async function compile(context: Context, { code, file, isTypeChecked }: Input): Promise<Compiled> {
  const { replace, strict } = context.options;
  if (!importPattern(replace).test(code)) return { sites: [], diagnostics: [] };
  const label = context.project.label(file);
  let module: Module;
  try {
    module = context.project.parse(file, code);
  } catch (error) {
    return { sites: [], diagnostics: [toDiagnostic(parseFailure(error, label, code), strict)] };
  }

  const callSites = [...findSites(module, replace).values()];
  if (callSites.length > 0) for (const config of module.configFiles) context.watched.add(config);
  const outcomes = await Promise.all(callSites.map((site) => outcomeOf(context, site)));
  const staysChecked = isTypeChecked === true && callSites.every((site, index) => keepsTypes(site, outcomes[index]));
  const editor = new Editor(module, staysChecked);
  const notes: Note[] = [];
  const sites = callSites.flatMap((site, index) => {
    // A call inside a folded one went with it.
    if (editor.isGone(site.call)) return outcomes[index].kind === 'folded' ? describe(site, outcomes[index]) : [];
    rewriteSite(context, editor, site, outcomes[index]);
    notes.push(...outcomes[index].notes);
    return describe(site, outcomes[index]);
  });
  editor.writeMarks();
  rewriteImports(editor, callSites, replace);
  encodeMarkup(module, editor.output);

  const distinct = new Map(notes.map((note) => [`${note.source.label}:${note.offset}:${note.message}`, note]));
  const diagnostics = Array.from(distinct.values(), (note) => toDiagnostic(note, strict));
  const { output } = editor;
  if (!output.hasChanged()) return { sites, diagnostics };
  if (isTypeChecked && !staysChecked)
    output.prependRight(/^\uFEFF?(#!.*\r?\n)?/.exec(code)![0].length, '// @ts-nocheck\n');
  const map = (): SourceMap => output.generateMap({ source: file, hires: 'boundary', includeContent: true });
  return { output: { code: output.toString(), map }, sites, diagnostics };
}

function describe({ module, call }: CallSite, outcome: Outcome): Site {
  const site: Site = { file: module.label, ...module.locate(call.start), outcome: outcome.kind };
  if (outcome.kind !== 'folded') site.reason = outcome.reason;
  if (outcome.carried.length > 0) site.carried = outcome.carried;
  if (outcome.kind !== 'folded') return site;
  const { text, handler } = outcome;
  site.bytes = Buffer.byteLength(handler?.script ?? text);
  if (handler?.csp) site.csp = handler.csp;
  return site;
}

function parseFailure(error: unknown, label: string, code: string): Note {
  const { message, pos } = error as Error & { pos?: number };
  return {
    source: { label, code, locate: createLocator(code) },
    offset: pos ?? 0,
    message:
      `This file could not be parsed (${message.replace(/ \(\d+:\d+\)$/, '')}), so its calls are left to the runtime. ` +
      'If the syntax is valid, move the calls to another file, or list this one in `exclude`.',
  };
}
