// The pipeline for one module: find its sites, decide, rewrite and describe.
import type { SourceMap } from 'magic-string';
import type { Context } from './context.ts';
import { distinctNotes, noteAt, toDiagnostic, type Diagnostic, type Note } from './messages/diagnostics.ts';
import { createLocator } from './messages/lines.ts';
import { notParsed } from './messages/notes.ts';
import type { CompileOptions } from './options.ts';
import { outcomeOf } from './outcomes/decide.ts';
import { endTurn } from './page/2-flatten/turns.ts';
import { compareStates } from './page/5-check/staleness.ts';
import { portableOutcomeOf } from './outcomes/portable.ts';
import { describePortable, describeSite, type Site } from './report.ts';
import { Editor } from './rewrite/editor.ts';
import { rewriteImports } from './rewrite/imports.ts';
import { encodeMarkup } from './rewrite/markup.ts';
import { reserveNames, rewritePortable, rewriteSite } from './rewrite/site.ts';
import { keepsTypes } from './rewrite/type-check.ts';
import { targetNotes } from './page/5-check/target.ts';
import { findSites } from './sites/find.ts';
import { importPattern } from './sites/formats.ts';
import { findPortableSites } from './sites/portable.ts';
import { reExportNotes } from './sites/re-exports.ts';
import { unreadMarkupNotes } from './sites/unread-markup.ts';
import { Module } from './parse/module.ts';

export type { Site };

export interface Compiled {
  /** Absent where nothing changed. */
  output?: { code: string; map: () => SourceMap };
  sites: Site[];
  diagnostics: Diagnostic[];
}

export interface SourceFile {
  code: string;
  file: string;
  /** Whether a type checker sees the output, as one in a webpack loader does. */
  isTypeChecked?: boolean;
}

/** Lets the modules that started with this one take the same step, while its code is in the processor's caches. */
const othersCatchUp = (): Promise<void> => Promise.resolve();

/** Compiles one module: finds its sites, decides each one's outcome, and rewrites them. */
export async function compile(build: Omit<Context, 'module'>, input: SourceFile, maySkim = true): Promise<Compiled> {
  const { project, options } = build;
  const { code, file } = input;
  if (!mayHaveSites(code, options)) return { sites: [], diagnostics: [] };
  let module: Module;
  try {
    const syntax = project.parse(file, code, maySkim);
    await othersCatchUp();
    module = new Module(project.label(file), syntax);
    await othersCatchUp();
  } catch (error) {
    return { sites: [], diagnostics: [toDiagnostic(parseFailure(error, project.label(file), code), options.strict)] };
  }
  // In objects that are made for every module, the spread comes last. With a key added after it, Node 20 gives each
  // one a shape of its own, and all code that reads them stays slow.
  const context = { module, ...build };
  try {
    const compiled = await compileModule(context, input);
    if (!module.isMisread) return compiled;
  } catch (error) {
    if (!module.isMisread) throw error;
  } finally {
    endTurn(context);
  }
  // A skipped body has turned out to be no plain JavaScript, so the whole file is parsed after all.
  return compile(build, input, false);
}

async function compileModule(context: Context, { code, file, isTypeChecked }: SourceFile): Promise<Compiled> {
  const { module } = context;
  const { replace, wrappers, strict } = context.options;
  const callSites = [...findSites(module, replace).values()];
  const portableSites = [...findPortableSites(module, wrappers).values()];
  if (callSites.length + portableSites.length > 0) for (const config of module.configFiles) context.watched.add(config);
  const [outcomes, portables] = await Promise.all([
    Promise.all(callSites.map((site) => outcomeOf(context, site))),
    Promise.all(portableSites.map((site) => portableOutcomeOf(context, site))),
  ]);
  const plans = [
    ...outcomes.flatMap(({ page = [] }) => page),
    ...portables.flatMap(({ functions }) => functions.map(({ plan }) => plan)),
  ];

  const keepsAllTypes =
    portables.every(({ functions }) => functions.length === 0) &&
    callSites.every((site, index) => keepsTypes(site, outcomes[index]));
  const editor = new Editor(module, isTypeChecked === true && keepsAllTypes);
  const notes = [...reExportNotes(module, replace), ...unreadMarkupNotes(module, replace)];
  reserveNames(context, editor, plans);
  const sites = callSites.flatMap((site, index) => {
    // A call inside a folded one went with it.
    if (editor.isGone(site.call)) return outcomes[index].kind === 'folded' ? describeSite(site, outcomes[index]) : [];
    rewriteSite(context, editor, site, outcomes[index]);
    notes.push(...outcomes[index].notes);
    return describeSite(site, outcomes[index]);
  });
  portableSites.forEach((site, index) => {
    if (editor.isGone(site.call)) return;
    rewritePortable(context, editor, site, portables[index]);
    notes.push(...portables[index].notes);
    sites.push(...[describePortable(site, portables[index]) ?? []].flat());
  });
  editor.writeMarks();
  rewriteImports(editor, callSites, replace);
  encodeMarkup(module, editor.output);

  const states = plans.flatMap(({ state }) => state ?? []);
  if (states.length > 0) notes.push(...compareStates(states));
  const [firstSite] = [...callSites, ...portableSites];
  if (plans.length > 0) notes.push(...targetNotes(context, module, firstSite.call));
  const secrets = notes.flatMap(({ secret }) => secret ?? []);
  const diagnostics = distinctNotes(notes).map((note) => toDiagnostic(note, strict, secrets));
  sites.sort((a, b) => a.line - b.line || a.column - b.column);
  const { output } = editor;
  if (!output.hasChanged()) return { sites, diagnostics };
  if (isTypeChecked && !editor.keepsTypes)
    output.prependRight(/^\uFEFF?(#!.*\r?\n)?/.exec(code)![0].length, '// @ts-nocheck\n');
  const map = (): SourceMap => output.generateMap({ source: file, hires: 'boundary', includeContent: true });
  return { output: { code: output.toString(), map }, sites, diagnostics };
}

function mayHaveSites(code: string, { replace, wrappers }: CompileOptions): boolean {
  return (
    importPattern(replace).test(code) ||
    wrappers.some((callee) => callee.split('.').every((name) => code.includes(name)))
  );
}

function parseFailure(error: unknown, label: string, code: string): Note {
  const { message, pos } = error as Error & { pos?: number };
  return noteAt(
    { label, code, locate: createLocator(code) },
    { start: pos ?? 0 },
    notParsed(message.replace(/ \(\d+:\d+\)$/, '')),
  );
}
