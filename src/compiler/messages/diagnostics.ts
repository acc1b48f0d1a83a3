// Gives a message its level, place and code frame, and prints it.
import { createRequire } from 'node:module';
import type * as CodeFrame from '@babel/code-frame';
import type { Position } from './lines.ts';
import { maskCredentials, maskLine, maskSecrets } from './masking.ts';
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
  /** The credential that it is about, which no message may show. */
  secret?: string;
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

/** `secrets` are those that any of the module's messages is about. */
export function toDiagnostic(
  { source, offset, kind, level, message }: Note,
  strict: boolean,
  secrets: string[] = [],
): Diagnostic {
  // Loaded on first use: most builds have nothing to say.
  const { codeFrameColumns } = createRequire(import.meta.url)('@babel/code-frame') as typeof CodeFrame;
  const start = source.locate(offset);
  // A private key may begin far above the frame.
  const code = source.code.includes('PRIVATE KEY') ? maskCredentials(source.code) : source.code;
  const lines = code.replace(/^\uFEFF/, '').split(/\r\n?|\n/);
  for (let line = Math.max(start.line - 2, 0); line <= start.line && line < lines.length; line++)
    lines[line] = maskLine(lines[line], secrets, kind === 'secret');
  const frame = codeFrameColumns(lines.join('\n'), { start }, { linesAbove: 1, linesBelow: 1 });
  const severity = level === 'error' || (strict && level === 'warning') ? 'error' : 'warning';
  return {
    severity,
    kind,
    message: maskSecrets(message, secrets),
    file: source.label,
    ...start,
    frame,
    lineText: lines[start.line - 1] ?? '',
  };
}

export function formatDiagnostic({ file, line, column, message, frame }: Diagnostic): string {
  return `${file}:${line}:${column}: ${message}\n${frame}`;
}
