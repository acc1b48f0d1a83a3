// Gives a message its level, place and code frame, and prints it.
import { createRequire } from 'node:module';
import type * as CodeFrame from '@babel/code-frame';
import type { Position } from './lines.ts';
import type { Message, MessageKind } from './notes.ts';

export interface Diagnostic extends Position {
  /** A notice is printed as a warning, and stays one under `strict`. */
  severity: 'warning' | 'error';
  /** Its heading in docs/messages.md. */
  kind: MessageKind;
  /** The cause, and what to do about it. */
  message: string;
  /** Relative to the project's root. */
  file: string;
  /** The lines around the place, with a pointer to it. */
  frame: string;
  /** The line itself, for tools that draw their own frame. */
  lineText: string;
}

/** A message before it is given its line, column and frame. */
export interface Note extends Message {
  source: { label: string; code: string; locate: (offset: number) => Position };
  offset: number;
}

export function noteAt(source: Note['source'], { start }: { start: number }, message: Message): Note {
  return { ...message, source, offset: start };
}

const LEVELS = ['notice', 'warning', 'error'];

/** Several calls may carry the same code. Of one kind at one place, the gravest message is kept. */
export function distinctNotes(notes: Note[]): Note[] {
  const byPlace = new Map<string, Note>();
  for (const note of notes) {
    const key = `${note.source.label}:${note.offset}:${note.kind}`;
    if (LEVELS.indexOf(note.level) >= LEVELS.indexOf(byPlace.get(key)?.level ?? 'notice')) byPlace.set(key, note);
  }
  return [...byPlace.values()];
}

export function toDiagnostic({ source, offset, kind, level, message }: Note, strict: boolean): Diagnostic {
  // Loaded on first use: most builds have nothing to say.
  const { codeFrameColumns } = createRequire(import.meta.url)('@babel/code-frame') as typeof CodeFrame;
  const start = source.locate(offset);
  const frame = codeFrameColumns(source.code.replace(/^\uFEFF/, ''), { start }, { linesAbove: 1, linesBelow: 1 });
  const lineText = /^.*/.exec(source.code.slice(offset - start.column + 1))![0];
  const severity = level === 'error' || (strict && level === 'warning') ? 'error' : 'warning';
  return { severity, kind, message, file: source.label, ...start, frame, lineText };
}

export function formatDiagnostic({ file, line, column, message, frame }: Diagnostic): string {
  return `${file}:${line}:${column}: ${message}\n${frame}`;
}
