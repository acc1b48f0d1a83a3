// Every error, warning and notice: its cause, and one way out. Each kind has a heading in docs/messages.md.
import type { Reason } from './reasons.ts';
import type { Refusal, RefusalKind } from './refusals.ts';

export type MessageKind =
  | RefusalKind
  | 'outer-this'
  | 'changed-on-the-server'
  | 'set-up-left-behind'
  | 'too-deep'
  | 'not-lowered'
  | 'target-not-met'
  | 'not-parsed'
  | 'left-to-the-runtime'
  | 'static-cannot-fold'
  | 'unknown-name'
  | 'added-on-the-server'
  | 'private-environment'
  | 'relative-import'
  | 'unseen-function'
  | 'function-parameter'
  | 're-export'
  | 'unread-markup'
  | 'inherited-methods'
  | 'separate-state'
  | 'secret'
  | 'large-script';

export interface Message {
  kind: MessageKind;
  /** A warning fails the build under `strict`. A notice never does. */
  level: 'error' | 'warning' | 'notice';
  message: string;
}

/** The kind of call that a message is about, which decides how a value is handed to the page. */
export type Recipient = 'value' | 'handler' | 'script' | 'portable' | 'type';

const HAND_OVER: Record<Recipient, string> = {
  value: 'Pass it as an argument, with `script(fn, value)`.',
  handler: 'Make it a property of the handler, and read it through `this`.',
  script: 'Pass it as an argument.',
  portable: 'Make it a parameter, and pass it as an argument.',
  type: 'Have `pack` put it into the value that `unpack` is given.',
};

const warning = (kind: MessageKind, message: string): Message => ({ kind, level: 'warning', message });
const notice = (kind: MessageKind, message: string): Message => ({ kind, level: 'notice', message });

/** A script or a portable function is made to be run, so text that lacks something fails the build. */
const lack = (kind: MessageKind, recipient: Recipient, message: string): Message => ({
  kind,
  level: recipient === 'script' || recipient === 'portable' ? 'error' : 'warning',
  message,
});

// Text that will very likely fail or be stale

export const cannotCarry = (name: string, { kind, text, advice }: Refusal, recipient: Recipient): Message =>
  lack(kind, recipient, `\`${name}\` cannot go to the page: ${text}. ${advice ?? HAND_OVER[recipient]}`);

export const outerThis = (what: string, recipient: Recipient): Message =>
  lack('outer-this', recipient, `${what} does not reach the page with this function's text. ${HAND_OVER[recipient]}`);

export const changedOnTheServer = (name: string, place: string, recipient: Recipient): Message =>
  warning(
    'changed-on-the-server',
    `The page gets \`${name}\` as it was when its module loaded, but the server changes it at ${place}. ${HAND_OVER[recipient]}`,
  );

const MARKS = '/* @page */ before that statement to ship it, or /* @server */ to leave it behind';

export const changedAtLoad = (name: string, place: string, recipient: Recipient): Message =>
  warning(
    'changed-on-the-server',
    `The page gets \`${name}\` unchanged, but the server changes it at ${place}, in a statement that cannot ship. ${HAND_OVER[recipient]} Or put ${MARKS}.`,
  );

export const tooDeep = ({ text }: Reason, recipient: Recipient): Message =>
  lack(
    'too-deep',
    recipient,
    `This call's functions take nothing along: ${text}. Build what is so deeply nested in a loop, or from JSON.`,
  );

export const notPlainFunction = (what: string): Message =>
  warning(
    'not-plain-javascript',
    `This function has ${what}, so its text is read at run time and may need the bundler's helpers. Write it in plain JavaScript.`,
  );

export const notLowered = (problem: string): Message =>
  warning(
    'not-lowered',
    `This text could not be fully lowered or minified: ${problem} Raise \`target\`, or rewrite it.`,
  );

export const notParsed = (problem: string): Message =>
  warning(
    'not-parsed',
    `This file could not be parsed (${problem}), so its calls are left to the runtime. If the syntax is valid, move the calls to another file.`,
  );

export const leftToTheRuntime = ({ text, advice }: Reason): Message =>
  warning('left-to-the-runtime', `This call is left to the runtime: ${text}. ${advice}`);

export const staticCannotFold = ({ text, advice }: Reason): Message => ({
  kind: 'static-cannot-fold',
  level: 'error',
  message: `This call is marked @static, but cannot fold: ${text}. ${advice ?? 'Remove the comment.'}`,
});

// Text that may be right

export const unknownName = (name: string): Message =>
  notice(
    'unknown-name',
    `\`${name}\` is not declared here, and browsers do not have it. If the page provides it, list it in \`globals\`.`,
  );

export const addedOnTheServer = (path: string, key: string, place: string): Message =>
  notice(
    'added-on-the-server',
    `\`${path}\` is added at ${place}, which the page does not run. Declare a constant or a function in its place, or list \`${key}\` in \`globals\` if the page has it too.`,
  );

export const privateEnvironment = (name: string, recipient: Recipient): Message => ({
  // No page has `import.meta.env`, but one may have set up a `process`.
  ...(name.startsWith('import') ? lack('private-environment', recipient, '') : notice('private-environment', '')),
  message: `\`${name}\` is not known to be public, so the page does not get its value. If it is, add it to the \`define\` option.`,
});

export const relativeImport = (specifier: string): Message =>
  notice(
    'relative-import',
    `On the page, \`import('${specifier}')\` is relative to the page's address, and is not bundled. Use an \`import\` declaration.`,
  );

export const unseenFunction = (what: string, isWritten = false): Message =>
  notice(
    'unseen-function',
    `The plugin cannot see into ${what}, so its text is read at run time, and nothing goes with it. ${isWritten ? 'Wrap it in `portable()`.' : 'Declare it as a constant at the top level of a module.'}`,
  );

export const functionParameter = (name: string): Message =>
  notice(
    'function-parameter',
    `\`${name}\` is a parameter, so its text is read at run time, and nothing goes with it. Either list this function in \`wrappers\`, or have callers wrap it in \`portable()\` and put /* @runtime */ before this call.`,
  );

export const reExport = (specifier: string): Message =>
  notice(
    're-export',
    `Calls through this export are left to the runtime, and their functions take nothing along. Import from '${specifier}' where the call is.`,
  );

export const unreadMarkup = (name: string, missingParser?: string): Message =>
  notice(
    'unread-markup',
    `The plugin cannot read ${missingParser ? `the template without ${missingParser} or later` : 'this part of the template'}, so this call of \`${name}\` is left to the runtime, and its functions take nothing along. Make the call in the component's script.`,
  );

export const inheritedMethods = (name: string, method: string): Message =>
  notice(
    'inherited-methods',
    `A handler has only its object's own members, so \`${method}\` of the class ${name} does not reach the page. Make it a field: \`${method} = function () { … }\`.`,
  );

export const laterHandler = (name: string): Message =>
  notice(
    'unnamed-handler',
    `\`${name}\` gets its name at run time, so this text lacks it if it is printed before \`${name}\` is made. Give it a fixed \`name\`.`,
  );

export const separateState = (name: string, place: string): Message =>
  notice(
    'separate-state',
    `Page code changes \`${name}\`, but this call and the one at ${place} each get their own. To share it, put both functions in one call.`,
  );

export const targetNotMet = (targets: string[]): Message =>
  notice(
    'target-not-met',
    `Text is not lowered for ${targets.map((target) => `'${target}'`).join(' or ')}: the plugin lowers only to ES2015 and to the engines that run it. Write page code in syntax that such an engine has, or take it out of \`target\`.`,
  );

/** `isImported`: the string is in a JSON file or a package, where no comment can go. */
export const secret = (subject: string, isPlain: boolean, isImported: boolean): Message =>
  (isPlain ? warning : notice)(
    'secret',
    `${subject} ${isPlain ? 'holds a credential' : 'looks like a secret'}, and goes to the page. Keep it out of what the page reads, or if it is public, put /* @page */ before its ${isImported ? 'import' : 'declaration'}.`,
  );

export const setUpLeftBehind = (name: string, place: string): Message =>
  notice(
    'set-up-left-behind',
    `The statement at ${place} may set \`${name}\` up, but it needs the server, so the page goes without it. Put ${MARKS}.`,
  );

export const importLeftBehind = (specifier: string, { text }: Refusal): Message =>
  notice(
    'set-up-left-behind',
    `The page goes without \`import '${specifier}'\`: ${text}. If only the server needs it, load it with \`await import()\`.`,
  );

export const packageReadsAddress = (): Message =>
  notice(
    'outer-this',
    "A package in this text reads `import.meta.url`, and gets the page's address. If it looks for files of its own, load it on the page, and list its name in `globals`.",
  );

const kilobytes = (bytes: number): string => `${Math.round(bytes / 1000)} kB`;

export const largeScript = (bytes: number, largest: string, itsBytes: number): Message =>
  notice(
    'large-script',
    `This text carries ${kilobytes(bytes)}, of which \`${largest}\` is ${kilobytes(itsBytes)}. Load that on the page, and list its name in \`globals\`.`,
  );
