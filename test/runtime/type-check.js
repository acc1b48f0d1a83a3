import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const FILE = fileURLToPath(new URL('usage.ts', import.meta.url)).replaceAll('\\', '/');
const OPTIONS = {
  strict: true,
  noEmit: true,
  allowImportingTsExtensions: true,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2024.d.ts'],
  types: [],
};

/** What TypeScript says of `source`, as a file in this folder. A `@ts-expect-error` that is not needed is a fault too. */
export function typeErrors(source) {
  const host = ts.createCompilerHost(OPTIONS);
  const { readFile } = host;
  host.readFile = (path) => (path === FILE ? source : readFile(path));
  const program = ts.createProgram([FILE], OPTIONS, host);
  const file = program.getSourceFile(FILE);
  if (file.text !== source) throw new Error('TypeScript did not read the source');
  return ts.getPreEmitDiagnostics(program, file).map(({ messageText, start }) => {
    const line = source.split('\n')[file.getLineAndCharacterOfPosition(start).line];
    return `${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
}
