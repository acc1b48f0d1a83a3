// Every reason why a call does not fold. Each kind has a heading in docs/folding.md; a `place` is `file:line`.

export type ReasonKind =
  | 'marked-runtime'
  | 'mutated'
  | 'escapes'
  | 'exported'
  | 'reassigned'
  | 'run-time-value'
  | 'uninitialised'
  | 'import-cycle'
  | 'hidden-state'
  | 'function-property'
  | 'clock'
  | 'random'
  | 'time-zone'
  | 'locale'
  | 'environment'
  | 'host'
  | 'reflection'
  | 'node-built-in'
  | 'package'
  | 'opaque-import'
  | 'mockable'
  | 'catch'
  | 'async'
  | 'throws'
  | 'patched'
  | 'handler'
  | 'registered-types'
  | 'function-text'
  | 'transpiler'
  | 'buffer'
  | 'too-deep'
  | 'limit'
  | 'crashed';

export interface Reason {
  kind: ReasonKind;
  /** The cause and its place, as the report gives it: no capital, no full stop. */
  text: string;
  /** A sentence that says how to make the call fold, where there is a way. */
  advice?: string;
}

const reason = (kind: ReasonKind, text: string, advice?: string): Reason => ({ kind, text, advice });

/** Whether the build gave up, and not the nature of the code decided. Only that is worth a warning. */
export function isSetback({ kind }: Reason): boolean {
  return kind === 'limit' || kind === 'crashed';
}

// Comments

const UNMARK = 'Remove the /* @runtime */ comment.';

export const markedRuntime = (place: string): Reason =>
  reason('marked-runtime', `the call is marked @runtime at ${place}`, UNMARK);

export const readsMarkedCall = (place: string): Reason =>
  reason('marked-runtime', `the call at ${place} is marked @runtime`, UNMARK);

// Values that change, or may. Freezing is not advised: it does nothing for a Map, and breaks a global RegExp.

const PROMISE = 'If nothing changes it, put /* @static */ before the call.';

export const mutated = (name: string, place: string): Reason =>
  reason('mutated', `${name} is mutated at ${place}`, 'Build the value in a function that returns it finished.');

export const writesToShared = (name: string, place: string): Reason =>
  reason('mutated', `${name} writes to a constant, a frozen object or a built-in at ${place}`);

export const methodMayMutate = (name: string, place: string): Reason =>
  reason('escapes', `${name} may be mutated by a method call at ${place}`, PROMISE);

export const escapes = (name: string, place: string): Reason =>
  reason('escapes', `${name} escapes at ${place}, and may be mutated from there`, PROMISE);

export const escapesToTemplate = (name: string, place: string): Reason =>
  reason('escapes', `${name}, declared at ${place}, escapes to the template, which may mutate it`, PROMISE);

export const escapesToEval = (name: string, place: string): Reason =>
  reason('escapes', `${name} may be mutated by eval at ${place}`, PROMISE);

export const exported = (name: string, place: string): Reason =>
  reason('exported', `${name} is exported at ${place} and not deeply frozen, so another module may mutate it`, PROMISE);

export const frozenLater = (name: string, place: string): Reason =>
  reason('mutated', `${name} is frozen at ${place}, and a RegExp that keeps its position then throws`);

// Names without one value

const USE_CONST = 'Declare it with `const`, and give any later value another name.';

export const reassigned = (name: string, place: string): Reason =>
  reason('reassigned', `${name} is reassigned at ${place}`, USE_CONST);

export const reassignableByEval = (name: string, place: string): Reason =>
  reason('reassigned', `${name} may be reassigned by eval at ${place}`, USE_CONST);

export const reassignableByTemplate = (name: string, place: string): Reason =>
  reason('reassigned', `${name} may be reassigned by the template, and is declared at ${place}`, USE_CONST);

export const reassignableByNamespace = (name: string, place: string): Reason =>
  reason('reassigned', `${name} may be reassigned through its namespace at ${place}`);

export const inMergedNamespace = (name: string, place: string): Reason =>
  reason('transpiler', `${name} may be declared in another part of its namespace or enum at ${place}`);

export const isAmbientEnum = (name: string, place: string): Reason =>
  reason('transpiler', `${name} is a \`declare const enum\`, which only some compilers inline, at ${place}`);

export const enumVaries = (member: string, place: string): Reason =>
  reason('transpiler', `compilers differ on the enum member ${member} at ${place}`);

export const isParameter = (name: string, place: string): Reason =>
  reason('run-time-value', `${name} is a parameter at ${place}`);

export const isArguments = (name: string, place: string): Reason =>
  reason('run-time-value', `${name} is a function's own list at ${place}`);

export const isLoopVariable = (name: string, place: string): Reason =>
  reason('run-time-value', `${name} is a loop variable at ${place}`);

export const setAtRunTime = (name: string, place: string): Reason =>
  reason('run-time-value', `${name} is set at run time at ${place}`);

export const uninitialised = (name: string, place: string): Reason =>
  reason(
    'uninitialised',
    `${name} may not be initialised yet at ${place}`,
    'Declare it at the top level, above all code that can lead to the call.',
  );

export const needsOwnValue = (name: string, place: string): Reason =>
  reason('uninitialised', `${name} needs its own value at ${place}`);

export const inImportCycle = (name: string, place: string): Reason =>
  reason(
    'import-cycle',
    `${name} may not be initialised yet at ${place}, because of an import cycle`,
    'Break the cycle.',
  );

// State that cannot be watched

const USE_PLAIN = 'Use plain data, and functions that are declared at the top level.';

export const holdsHiddenState = (name: string, place: string): Reason =>
  reason(
    'hidden-state',
    `${name} holds hidden state, such as a closure, a class or an iterator at ${place}`,
    USE_PLAIN,
  );

export const makesInstance = (name: string, place: string): Reason =>
  reason('hidden-state', `an instance of ${name} may hold hidden state, at ${place}`, USE_PLAIN);

export const holdsNativeFunction = (name: string, place: string): Reason =>
  reason('hidden-state', `${name} holds a native function at ${place}`);

export const readsFunctionProperty = (name: string, place: string): Reason =>
  reason(
    'function-property',
    `${name} reads a property of a function at ${place}`,
    'Keep the value in a constant of its own.',
  );

// Answers that differ between the build and the run

export const readsClock = (name: string, place: string): Reason =>
  reason('clock', `${name} reads the clock at ${place}`);

export const isRandom = (name: string, place: string): Reason => reason('random', `${name} is random at ${place}`);

export const dependsOnTimeZone = (name: string, place: string): Reason =>
  reason(
    'time-zone',
    `${name} depends on the time zone at ${place}`,
    'If UTC is meant, use `Date.UTC`, the UTC methods, or text that names its zone.',
  );

export const makesDateFromObject = (name: string, place: string): Reason =>
  reason('time-zone', `${name} makes a date from an object at ${place}`);

export const dependsOnLocale = (name: string, place: string): Reason =>
  reason('locale', `${name} depends on the locale at ${place}`);

export const readsEnvironment = (name: string, place: string): Reason =>
  reason('environment', `${name} reads the environment at ${place}`);

export const onlyKnownAtRunTime = (what: string, place: string): Reason =>
  reason('host', `${what} is only known at run time, at ${place}`);

export const unwrapsRef = (place: string): Reason =>
  reason('host', `Vue may unwrap a ref that the call reads, at ${place}`);

export const listsHostMembers = (name: string, place: string): Reason =>
  reason('host', `${name} lists the members of a URL, which differ from host to host, at ${place}`);

export const readsFunctionText = (name: string, place: string): Reason =>
  reason('reflection', `${name} reads a function's text at ${place}`);

export const inspectsAccessor = (name: string, place: string): Reason =>
  reason('reflection', `${name} inspects an accessor at ${place}`);

export const readsLastMatch = (name: string, place: string): Reason =>
  reason('reflection', `${name} reads the last match of any RegExp at ${place}`);

export const readsStack = (name: string, place: string): Reason =>
  reason('reflection', `${name} reads a stack trace at ${place}`);

export const asksIfFrozen = (name: string, place: string): Reason =>
  reason('reflection', `${name} asks whether a shared object is frozen at ${place}`);

// Imports that are not followed

/** Why an import leads to no declaration in the project. */
export type ImportObstacle =
  'builtin' | 'package' | 'asset' | 'external' | 'virtual' | 'unparsed' | 'use client' | 'use server' | 'not-exported';

export function importNotFollowed(name: string, place: string, obstacle: ImportObstacle, specifier: string): Reason {
  const is = (kind: ReasonKind, what: string): Reason => reason(kind, `${name} is ${what} at ${place}`);
  switch (obstacle) {
    case 'builtin':
      return is('node-built-in', `a Node built-in ('${specifier}')`);
    case 'package':
      return is('package', `a package import ('${specifier}')`);
    case 'asset':
      return is('opaque-import', `an asset ('${specifier}')`);
    case 'external':
      return is('opaque-import', `not in the bundle ('${specifier}')`);
    case 'virtual':
      return is('opaque-import', `virtual ('${specifier}')`);
    case 'unparsed':
      return is('opaque-import', `imported from '${specifier}', which the plugin cannot parse`);
    case 'not-exported':
      return is('opaque-import', `not an ES export of '${specifier}'`);
    default:
      return is('opaque-import', `imported across a '${obstacle}' boundary`);
  }
}

const IMPORT_BY_NAME = 'Import the members by name.';

export const isWholeNamespace = (name: string, place: string): Reason =>
  reason('opaque-import', `${name} is a whole module namespace at ${place}`, IMPORT_BY_NAME);

export const thisIsNamespace = (place: string): Reason =>
  reason('opaque-import', `\`this\` is a module namespace at ${place}`);

export const mayBeMocked = (file: string, place: string): Reason =>
  reason(
    'mockable',
    `a test may mock ${file}, which is read at ${place}`,
    'If no test does, put /* @static */ before the call.',
  );

// Failures, and code that could hide one

export const catchesError = (place: string): Reason =>
  reason('catch', `it catches an error at ${place}`, 'Test for the case, so that nothing is thrown.');

export const callsAsyncFunction = (place: string): Reason => reason('async', `it calls an async function at ${place}`);

export const loadsModule = (place: string): Reason => reason('async', `it loads a module at ${place}`);

export const throws = (name: string, place: string, message: string): Reason =>
  reason('throws', `${name} throws when it is evaluated, at ${place} (${message.slice(0, 200)})`);

export const throwsForUrl = (name: string, place: string): Reason =>
  reason('throws', `${name} throws for an invalid URL at ${place}`);

export const givesNoText = (name: string, place: string): Reason =>
  reason('throws', `${name} gives no text at ${place}`);

// Built-ins

export const builtInChanged = (name: string, place: string): Reason =>
  reason('patched', `the built-in ${name} is changed at ${place}`);

export const builtInMayChange = (name: string, place: string): Reason =>
  reason('patched', `the built-in ${name} may be changed by the code that is given it at ${place}`);

export const builtInDefined = (name: string): Reason => reason('patched', `the build defines ${name}`);

export const prototypeChanged = (place: string): Reason =>
  reason('patched', `a prototype that may be a built-in's is changed at ${place}`);

export const changesBuiltIn = (name: string, place: string): Reason =>
  reason('patched', `${name} changes a built-in at ${place}`);

export const resizesBuffer = (name: string, place: string): Reason =>
  reason('buffer', `${name} resizes a buffer at ${place}`);

export const fillsUnknownSize = (name: string, place: string): Reason =>
  reason(
    'buffer',
    `${name} fills a typed array from an object of unknown size at ${place}`,
    'Spread the source into an array first.',
  );

// What is written

export const handlerIsLive = (place: string): Reason =>
  reason(
    'handler',
    `the handler at ${place} is live, and prints its state of the moment`,
    'If its first state will do, use `stringified` without `live`.',
  );

export const makesHandler = (place: string): Reason => reason('handler', `the call at ${place} makes a handler`);

export const changesWhileWritten = (name: string, place: string): Reason =>
  reason('handler', `${name} may change while it is written at ${place}`);

export const dependsOnRegistry = (name: string, place: string): Reason =>
  reason('registered-types', `${name} depends on the types that the program registers at ${place}`);

export const notPlainJavaScript = (place: string): Reason =>
  reason('function-text', `the function at ${place} is not plain JavaScript`);

export const functionsNeedRunTime = (place: string): Reason =>
  reason('function-text', `its functions at ${place} use what is only known at run time`);

export const dependsOnFunctionText = (place: string): Reason =>
  reason('function-text', `it depends on function text, at ${place}`);

// The build's own limits

export const tooDeep = (place: string): Reason =>
  reason('too-deep', `the code that ${place} depends on is too deeply chained to follow`);

const EXCESS = {
  timeout: 'took longer than',
  maxMemoryMb: 'needed more memory than',
  maxInlineBytes: 'gave more text than',
};

export const overLimit = (place: string, option: keyof typeof EXCESS, value: number): Reason =>
  reason(
    'limit',
    `the evaluation at ${place} ${EXCESS[option]} \`${option}\` (${value}) allows`,
    `Raise \`${option}\`, or put /* @runtime */ before the call.`,
  );

export const crashed = (place: string, message: string): Reason =>
  reason(
    'crashed',
    `the process that evaluates ${place} failed (${message})`,
    'Check that the build may start a Node process, or put /* @runtime */ before the call.',
  );
