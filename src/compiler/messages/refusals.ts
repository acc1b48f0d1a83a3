// Every reason why a name does not go to the page. Each kind has a heading in docs/messages.md.
import * as reasons from './reasons.ts';
import type { ImportObstacle, Reason } from './reasons.ts';

export type RefusalKind =
  | 'run-time-value'
  | 'local-declaration'
  | 'differs-at-load'
  | 'node-built-in'
  | 'package-not-bundled'
  | 'import-not-read'
  | 'server-only'
  | 'server-action'
  | 'not-plain-javascript'
  | 'unnamed-handler'
  | 'carry-off'
  | 'not-evaluated';

export interface Refusal {
  kind: RefusalKind;
  /** The cause and its place: no capital, no full stop. */
  text: string;
  /** Absent where the way out is to hand the value over, which each call does in its own way. */
  advice?: string;
}

const refusal = (kind: RefusalKind, text: string, advice?: string): Refusal => ({ kind, text, advice });

export const runTimeValue = ({ text }: Reason): Refusal => refusal('run-time-value', text);

export const localDeclaration = (name: string, place: string): Refusal =>
  refusal(
    'local-declaration',
    `${name} is made anew each time that the code at ${place} runs`,
    'Move it to the top level of a module.',
  );

export const differsAtLoad = ({ text }: Reason): Refusal => refusal('differs-at-load', text);

const ON_THE_SERVER = 'Do that work on the server, and pass its result to the function.';

export const nodeBuiltIn = (name: string, place: string, specifier: string): Refusal =>
  refusal('node-built-in', reasons.importNotFollowed(name, place, 'builtin', specifier).text, ON_THE_SERVER);

export const packageNeedsNode = (specifier: string, builtIn: string): Refusal =>
  refusal('node-built-in', `the package '${specifier}' needs the Node built-in '${builtIn}'`, ON_THE_SERVER);

export const packageNotBundled = (specifier: string, problem: string): Refusal =>
  refusal(
    'package-not-bundled',
    `the package '${specifier}' could not be bundled for the browser (${problem})`,
    'Load it on the page, and list its name in `globals`.',
  );

export const importNotRead = (name: string, place: string, obstacle: ImportObstacle, specifier: string): Refusal =>
  refusal('import-not-read', reasons.importNotFollowed(name, place, obstacle, specifier).text);

export const notFlattened = (problem: string): Refusal =>
  refusal('import-not-read', `the modules that it needs could not be linked (${problem})`);

export const serverOnly = (name: string, file: string): Refusal =>
  refusal(
    'server-only',
    `${name} comes from the server-only module ${file}`,
    `If it is public, put /* @page */ before the declaration of ${name}.`,
  );

export const serverOnlyPackage = (specifier: string): Refusal =>
  refusal('server-only', `'${specifier}' leads into server-only code`, ON_THE_SERVER);

export const serverFunction = (place: string, isAction = false): Refusal =>
  refusal(
    'server-action',
    `the function at ${place} ${isAction ? 'is a server action' : 'runs only on the server'}`,
    'Reach the server with a request, such as `fetch`.',
  );

export const notPlainJavaScript = (what: string, place: string): Refusal =>
  refusal('not-plain-javascript', `it has ${what} at ${place}`, 'Write it in plain JavaScript or TypeScript.');

export const unnamedHandler = (place: string): Refusal =>
  refusal('unnamed-handler', `the handler at ${place} only gets its name at run time`, 'Give it a fixed `name`.');

export const carryOff = (): Refusal => refusal('carry-off', '`carry` is false', 'Remove `carry: false`.');

export const notEvaluated = ({ text, advice }: Reason): Refusal =>
  refusal('not-evaluated', text, advice?.replace(/,? or put \/\* @runtime.*/, '.'));
