// Reports the calls in markup that could not be compiled.
import { noteAt, type Note } from '../messages/diagnostics.ts';
import { unreadMarkup } from '../messages/notes.ts';
import type { Module } from '../parse/module.ts';
import { formatsOf } from './formats.ts';

const CALL = /(?<![\w$.])([\w$]+)(?:\.[\w$]+)*\s*\(/g;

/** A notice for each call through one of our imports that stands in a part of a template that was not parsed. */
export function unreadMarkupNotes(module: Module, replace: boolean): Note[] {
  const unread = module.markup?.unread ?? [];
  if (unread.length === 0) return [];
  const writesPageCode = (specifier: string): boolean => formatsOf(specifier, replace).some(({ carries }) => carries);
  const names = module.program.body
    .filter((node) => node.type === 'ImportDeclaration' && writesPageCode(String(node.source.value)))
    .flatMap((node) => module.declaredBy(node).map(({ name }) => name));
  return unread.flatMap(({ start, end }) =>
    [...module.code.slice(start, end).matchAll(CALL)]
      .filter(([, name]) => names.includes(name))
      .map(({ index, 1: name }) =>
        noteAt(module, { start: start + index }, unreadMarkup(name, module.markup!.missingParser)),
      ),
  );
}
