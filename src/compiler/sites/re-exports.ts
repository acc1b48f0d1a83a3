// Reports re-exports of our functions, as calls through them are not compiled.
import { noteAt, type Note } from '../messages/diagnostics.ts';
import { reExport } from '../messages/notes.ts';
import { specifierName, type Node } from '../parse/ast.ts';
import type { Module } from '../parse/module.ts';
import { formatsOf } from './formats.ts';
import { usesOfImport } from './imported-calls.ts';
import { PORTABLE_EXPORTS } from './portable.ts';

/** A notice for each place where a function of ours that writes page code is exported again. */
export function reExportNotes(module: Module, replace: boolean): Note[] {
  return module.program.body.flatMap((node) => {
    if (!('source' in node) || !node.source) return [];
    const specifier = String(node.source.value);
    const names = formatsOf(specifier, replace).flatMap(({ carries, exports }) => (carries ? exports : []));
    names.push(...(PORTABLE_EXPORTS.get(specifier)?.slice(0, 1) ?? []));
    if (names.length === 0) return [];

    let places: Node[] = [node];
    if (node.type === 'ExportNamedDeclaration')
      places = node.specifiers.filter(({ local }) => names.includes(specifierName(local)));
    if (node.type === 'ImportDeclaration') {
      places = usesOfImport(module, node).flatMap((use) =>
        'exportedAt' in use && (use.path === '' || names.includes(use.path)) ? use.exportedAt : [],
      );
    }
    return places.slice(0, 1).map((place) => noteAt(module, place, reExport(specifier)));
  });
}
