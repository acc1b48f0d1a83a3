import { createRequire } from 'node:module';
import type * as CodeFrame from '@babel/code-frame';
import type { Position } from './lines.ts';

export interface Diagnostic extends Position {
  /** A notice is printed as a warning, and stays one under `strict`. */
  severity: 'warning' | 'error';
  /** The cause, and what to do about it. */
  message: string;
  /** Relative to the project's root. */
  file: string;
  /** The lines around the place, with a pointer to it. */
  frame: string;
  /** The line itself, for tools that draw their own frame. */
  lineText: string;
}

/** A warning before it is given its line, column and frame. */
export interface Note {
  source: { label: string; code: string; locate: (offset: number) => Position };
  offset: number;
  message: string;
  isError?: boolean;
}

export function toDiagnostic({ source, offset, message, isError }: Note, strict: boolean): Diagnostic {
  // Loaded on first use: most builds have nothing to say.
  const { codeFrameColumns } = createRequire(import.meta.url)('@babel/code-frame') as typeof CodeFrame;
  const start = source.locate(offset);
  const frame = codeFrameColumns(source.code.replace(/^\uFEFF/, ''), { start }, { linesAbove: 1, linesBelow: 1 });
  const lineText = /^.*/.exec(source.code.slice(offset - start.column + 1))![0];
  return { severity: isError || strict ? 'error' : 'warning', message, file: source.label, ...start, frame, lineText };
}

export function formatDiagnostic({ file, line, column, message, frame }: Diagnostic): string {
  return `${file}:${line}:${column}: ${message}\n${frame}`;
}
