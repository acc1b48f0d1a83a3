// Why a declaration can go to the page neither as a value nor as code, and why the page could not run a statement.
import { isImportMeta, rootOf, type Code } from '../../analysis/code.ts';
import { dottedNames, environmentName } from '../../analysis/defines.ts';
import { isOfLanguage, isOfServer, isOnPages } from '../../analysis/globals.ts';
import { isGuarded, isProbe } from '../../analysis/guards.ts';
import { Origins } from '../../analysis/origins/origins.ts';
import { CALLED, keysOf, PRESENCE, readsAt, type Read } from '../../analysis/paths.ts';
import { saysUseServer } from '../../analysis/server-functions.ts';
import * as reasons from '../../messages/reasons.ts';
import * as refusals from '../../messages/refusals.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { isServerOnly } from '../../modules/server-only.ts';
import {
  closest,
  contains,
  isFunction,
  isJsx,
  memberChain,
  walk,
  type Identifier,
  type Node,
} from '../../parse/ast.ts';
import { isDecorated } from '../../parse/erase-types.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import { runsAtOnce, type Statement } from '../2-flatten/statements.ts';
import { freeUseAt, usesOf, type Reference } from '../2-flatten/uses.ts';
import type { Decisions } from './decisions.ts';
import { effectsIn } from './effects.ts';
import type { Forward, Part } from './literals.ts';
import { originsOf } from './methods.ts';
import { actionIn } from './server-only.ts';

const probedNames = memo(
  (module: Module): Set<string> => new Set(module.globalUses.filter(isProbe).map(({ name }) => name)),
);

/** Whether the page can be taken to have an undeclared name, or the code to do without it. */
export function isProvided(program: Program, code: Code<Identifier>): boolean {
  const { name } = code.node;
  if (program.context.options.globals.includes(name) || isOnPages(name) || probedNames(code.module).has(name))
    return true;
  const { ambientNames, sharedNames } = program.sources.sourceOf(code)?.module ?? {};
  // A `declare const enum` is in no program: a compiler writes its members out.
  return Boolean(ambientNames?.has(name) && !sharedNames?.ambientEnums.has(name));
}

/** The reads that a reference makes, where it may be one that a piece of code only passes on. */
export function readsOf({ module, use }: Code & { use: Node }, forward?: Forward): Read[] {
  const isForwarded = forward?.nodes.some((node) => rootOf(node) === rootOf(use));
  return isForwarded ? [[...memberChain(use).path, ...forward!.read]] : readsAt(module, use);
}

/** Why reading a global or `import.meta` as a module loads gives the page something else than the server, if so. */
function whyDiffers(program: Program, { module, node }: Code): Refusal | undefined {
  const name = node.type === 'Identifier' ? node.name : undefined;
  if (name && (!isOfServer(name) || program.context.options.globals.includes(name))) return undefined;
  const place = program.sources.placeOf({ module, node });
  const isExpected = node.type === 'Identifier' && (isProvided(program, { module, node }) || isGuarded(module, node));
  const environment = environmentName(node);
  if (!environment)
    return isExpected
      ? undefined
      : refusals.differsAtLoad(reasons.onlyKnownAtRunTime(dottedNames(node).at(-1)!.name, place));
  // A library looks for a switch in the environment, where there is one.
  const { parent } = memberChain(node).end;
  const isTested =
    (parent.type === 'BinaryExpression' && /^[!=]=/.test(parent.operator)) ||
    readsAt(module, node).every((read) => read.at(-1) === PRESENCE);
  return isExpected && isTested ? undefined : refusals.differsAtLoad(reasons.readsEnvironment(environment, place));
}

export class Obstacles {
  readonly #decisions: Decisions;
  readonly #known = new Map<Declaration, Map<string, Refusal | undefined>>();

  constructor(decisions: Decisions) {
    this.#decisions = decisions;
  }

  /** Why a read can be served neither by a value nor by code, if so. `use` is the code that asks. */
  whyRefused(declaration: Declaration, read: Read, use: Code): Refusal | undefined {
    if (declaration.obstacle) return declaration.obstacle(use);
    if (declaration.literal) return undefined;
    if (declaration.imported) {
      // A file of the project that is no ES module ships whole, which a function may need but a setting does not.
      const { obstacle, specifier } = declaration.imported.source;
      const { sources } = this.#decisions.program;
      if (obstacle === 'not-exported' && read.at(-1) !== CALLED)
        return refusals.importNotRead(
          use.module.textOf(use.node),
          sources.placeOfImport(use, specifier),
          obstacle,
          specifier,
        );
      return this.#decisions.refusedPackages.get(declaration);
    }
    const known = entryOf(this.#known, declaration, () => new Map<string, Refusal | undefined>());
    const key = JSON.stringify(read);
    // What needs itself is no obstacle to itself.
    if (!known.has(key)) known.set(key, undefined).set(key, this.#findRefusal(declaration, read));
    return known.get(key);
  }

  #findRefusal(declaration: Declaration, read: Read): Refusal | undefined {
    const decisions = this.#decisions;
    const { program, observation, serverOnly } = decisions;
    const { module, name, statement, fn, isLocal } = declaration;
    // Shipping the code in its place would publish what the value was derived from.
    if (!fn && observation.failure) return observation.failure;
    const changing = isLocal && !fn && decisions.changingInputOf(declaration);
    if (changing) return refusals.runTimeValue(changing);
    if (decisions.valueFor(declaration, read)) return undefined;
    const refusal = statement && this.whyNotRun(statement, decisions.partsOf(declaration, read));
    if (refusal || fn) return refusal;
    if (isLocal && !this.#isSelfContained(statement!))
      return refusals.localDeclaration(name, program.sources.placeOf(statement!));
    const isPublic =
      !isServerOnly(program.context, module.file) ||
      serverOnly.isMarkedPublic(declaration) ||
      program.flat?.namespaces.isNamespace(declaration.variable);
    return isPublic ? undefined : refusals.serverOnly(name, module.label);
  }

  /** Why the page could not run these parts of a statement as it loads, if so. */
  whyNotRun(statement: Statement, parts: Part[]): Refusal | undefined {
    for (const part of parts) {
      const refusal =
        part.kind === 'code'
          ? this.#whyNotRunPart(statement, { module: statement.module, node: part.node }, part.forward)
          : undefined;
      if (refusal) return refusal;
    }
    return undefined;
  }

  #whyNotRunPart(statement: Statement, code: Code, forward: Forward | undefined): Refusal | undefined {
    const { program, folded } = this.#decisions;
    const { placeOf } = program.sources;
    const { module, node: root } = code;
    const action = actionIn(program, module, root);
    if (action) return refusals.serverFunction(placeOf({ module, node: action }), saysUseServer(module, action));
    const uses = usesOf(program, code);
    for (const { node, what } of uses.ties) {
      if (isJsx(node) || isDecorated(node)) return refusals.notPlainJavaScript(what, placeOf({ module, node }));
      if (!isImportMeta(node) && runsAtOnce(root, node))
        return refusals.runTimeValue(reasons.onlyKnownAtRunTime(what, placeOf({ module, node })));
    }
    if (isFunction(root)) return undefined;
    const jump = root === statement.node && jumpOutOf(root);
    if (jump)
      return refusals.runTimeValue(
        reasons.onlyKnownAtRunTime('the way that it takes', placeOf({ module, node: jump })),
      );
    for (const name of this.#namesRunBy(statement, code)) {
      if (folded.size > 0 && closest(name.node, (call) => folded.has(call))) continue;
      const refusal =
        'declaration' in name
          ? this.#whyNotRead(name, name.module === module ? forward : undefined)
          : whyDiffers(program, name);
      if (refusal) return refusal;
    }
    return undefined;
  }

  #whyNotRead(reference: Reference, forward: Forward | undefined): Refusal | undefined {
    const { program, serverOnly } = this.#decisions;
    const { ownCall, provided, declaration } = reference;
    if (ownCall?.site?.format.handler)
      return refusals.runTimeValue(reasons.makesHandler(program.sources.placeOf(reference)));
    if (provided || (ownCall && !ownCall.site) || this.#decisions.isHandler(declaration)) return undefined;
    let refusal = serverOnly.whyNot(reference);
    for (const read of readsOf(reference, forward)) refusal ??= this.whyRefused(declaration, read, reference);
    return refusal;
  }

  /** The free names that a part of a statement evaluates. Where the observer could not run it, also through its calls. */
  #namesRunBy(statement: Statement, code: Code): (Reference | Code)[] {
    const { program, observation } = this.#decisions;
    const { references, globals, ties } = usesOf(program, code);
    const others = [...globals, ...ties.map(({ node }) => node).filter(isImportMeta)].map((node) => ({
      module: code.module,
      node,
    }));
    const own = [...references, ...others].filter(({ node }) => runsAtOnce(code.node, node));
    if (!observation.reports.get(statement)?.cause) return own;
    const called = effectsIn(program, statement).names.filter(
      ({ node, entry, givenTo }) => !givenTo && node !== entry && contains(code.node, entry),
    );
    return [...own, ...called.flatMap((name) => freeUseAt(program, name) ?? [])];
  }

  /** Whether a statement inside a function gives the same at each call: it has no way to a request, a package or the host. */
  #isSelfContained(statement: Statement): boolean {
    const cause = this.#decisions.observation.reports.get(statement)?.cause;
    return (
      cause?.kind !== 'clock' &&
      cause?.kind !== 'random' &&
      this.#namesRunBy(statement, statement).every((name) => {
        if (!('declaration' in name)) return name.node.type === 'Identifier' && isOfLanguage(name.node.name);
        return name.declaration.fn || readsOf(name).every((read) => this.#decisions.valueFor(name.declaration, read));
      })
    );
  }

  /** The clock and randomness are the page's own. A site's function that reads one of their values means the server's. */
  whyVolatile(declaration: Declaration, read: Read): Refusal | undefined {
    const { program, observation } = this.#decisions;
    const keys = keysOf(read);
    const { cause, depth } = observation.causeAt(declaration, keys) ?? {};
    if ((cause?.kind !== 'clock' && cause?.kind !== 'random') || !declaration.statement) return undefined;
    const origins = new Origins(program.resolve);
    let values = originsOf(origins, declaration);
    for (const [index, key] of [...keys, undefined].entries()) {
      // An instance's own id or start time is no different on the page than the instance itself.
      if (values.some(({ node }) => node.type === 'NewExpression')) return undefined;
      const mayBeUnknown = key === undefined && read.at(-1) !== CALLED && !values[0].holder?.inputs;
      const isComputed = values.some(({ kind, node }) =>
        kind === 'primitive' ? node.type !== 'Literal' : mayBeUnknown && /^(unknown|package)$/.test(kind),
      );
      if (index >= depth! && isComputed && values.every(({ kind }) => kind !== 'object' && kind !== 'function')) {
        const why = cause.kind === 'clock' ? reasons.readsClock : reasons.isRandom;
        return refusals.differsAtLoad(why(cause.name!, program.sources.placeOf(declaration.statement)));
      }
      if (key !== undefined) values = origins.at(values, [key]);
    }
    return undefined;
  }
}

/** A `return` that leaves the function around a statement. */
function jumpOutOf(root: Node): Node | undefined {
  let found: Node | undefined;
  walk(root, (node) => {
    if (node.type === 'ReturnStatement') found ??= node;
    return !isFunction(node) && !node.type.endsWith('Expression');
  });
  return found;
}
