// Phase 3: which of the program's statements and values go to the page. Data is observed, and code is kept.
import type { Code } from '../../analysis/code.ts';
import { CALLED, readsAt, type Path, type Read } from '../../analysis/paths.ts';
import type { Context } from '../../context.ts';
import { entryOf } from '../../parse/memo.ts';
import type { Node } from '../../parse/ast.ts';
import type { CallSite } from '../../sites/find.ts';
import type { Root } from '../1-entries/roots.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import { isDeclaration, type Statement } from '../2-flatten/statements.ts';
import { Decisions, type Ground } from './decisions.ts';
import { type Target, stateOf } from './effects.ts';
import { link, type Linked } from './link.ts';
import type { Observation } from './observation.ts';
import { observe } from './observe.ts';
import { packagesFor, type Packages } from './packages.ts';
import { Closure, declaredBy } from './reach.ts';
import { isShared, type SharedArgument } from './references.ts';
import { Selection, type Settings } from './selection.ts';
import { ServerOnly } from './server-only.ts';
import { isRelevant, isVariable, suspectedChanges } from './set-up.ts';
import { valuesToDemote } from './values-or-code.ts';

export interface SliceRequest extends Pick<Settings, 'recipient' | 'carry'> {
  site: Code;
  roots: Root[];
  /** The arguments that are written as data, each with its index. */
  data: [number, Node][];
  /** The text of a call of ours inside page code, where it folds. */
  foldedText: (site: CallSite) => Promise<string | undefined>;
}

export interface Slice {
  decisions: Decisions;
  settings: Settings;
  /** What all of the site's functions need together. */
  selection: Selection;
  /** The parts of the arguments that are objects of the selection. */
  sharedArguments: SharedArgument[];
  packages: Packages;
}

export async function slice(context: Context, request: SliceRequest): Promise<Slice> {
  const { site, roots, recipient, carry } = request;
  const linked = await link(context, request);
  const { program, survey, marked, passedAs } = linked;
  const passed = roots.filter(({ forward }) => !forward);
  const settings: Settings = { recipient, carry, passed: new Set(passed.map(({ node }) => node)), passedAs };
  const serverOnly = new ServerOnly(program, [site, ...passed]);
  const references = [...survey.needed.declarations.values()].flat();
  await serverOnly.followBarrels([...references, ...[...survey.evaluated.declarations.values()].flat()]);
  const folded = new Map<Node, string>();
  for (const { ownCall } of references) {
    const text = ownCall?.site && (await request.foldedText(ownCall.site));
    if (text !== undefined) folded.set(ownCall!.node, text);
  }
  const ground: Ground = {
    program,
    site,
    survey,
    serverOnly,
    folded,
    marked,
    refusedPackages: new Map(),
    excluded: new Map(),
  };

  const observer = new Observer(ground, linked);
  for (let observation = await observer.run(); ;) {
    const result = select(ground, observation, settings, roots, linked.possiblyShared);
    if (observer.learn(result.decisions)) {
      observation = await observer.run();
      continue;
    }
    const imports = [...result.selection.declarations].flatMap(([declaration, { reads }]) =>
      declaration.imported ? [[declaration, reads] as const] : [],
    );
    const packages = await packagesFor(program, new Map(imports));
    if (packages.refused.size === 0) return { ...result, settings, packages };
    for (const [declaration, refusal] of packages.refused) ground.refusedPackages.set(declaration, refusal);
  }
}

/** The selection at its fixed point: no more values become code, and no more statements have a use for their packages. */
function select(
  ground: Ground,
  observation: Observation,
  settings: Settings,
  roots: Root[],
  possiblyShared: SharedArgument[],
): Omit<Slice, 'settings' | 'packages'> {
  for (const packages = new Set<Target>(); ;) {
    const decisions = new Decisions(ground, observation, packages);
    const selectFor = (all: Root[]): Selection => {
      for (;;) {
        const selection = new Selection(decisions, settings).add(all);
        const holders = [...selection.demands.values()].map(({ holder }) => holder);
        const demoted = valuesToDemote(decisions, selection);
        if (demoted.length === 0 && !holders.some((holder) => decisions.asCode.has(holder))) return selection;
        decisions.demote(demoted);
      }
    };
    const own = selectFor(roots);
    const sharedArguments = possiblyShared.filter((argument) => isShared(decisions, argument, own));
    const selection = sharedArguments.length > 0 ? selectFor([...roots, ...sharedArguments]) : own;
    const { size } = packages;
    for (const target of selection.shared.keys()) packages.add(target);
    if (packages.size === size || decisions.leftBehind.size === 0) return { decisions, selection, sharedArguments };
  }
}

/** Runs a site's statements, and runs them again for as long as what was seen calls for another run. */
class Observer {
  readonly #ground: Ground;
  /** The packages that the site's functions use by way of functions alone. */
  readonly #findDirect: Linked['direct'];
  #direct: ReadonlySet<Target> | undefined;
  readonly #skipped = new Set<Statement>();
  readonly #assumed = new Map<Statement, [Declaration, Path][]>();
  #packages: Packages | undefined;

  constructor(ground: Ground, { direct }: Linked) {
    this.#ground = ground;
    this.#findDirect = direct;
  }

  async run(): Promise<Observation> {
    const { program, survey, serverOnly, folded, excluded } = this.#ground;
    const { needed, evaluated, candidates } = survey;
    const statements = [...evaluated.statements].filter((statement) => !excluded.has(statement));
    const described = statements
      .flatMap((statement) => declaredBy(program, statement))
      .filter((each) => needed.states.has(each) || evaluated.states.has(each));
    const request = {
      statements,
      skipped: this.#skipped,
      needed: needed.statements,
      described: [...new Set(described)],
      assumed: this.#assumed,
      serverOnly,
      folded,
    };
    const observation = await observe(program, { ...request, packages: this.#packages });
    const optional = [...candidates].filter(
      (statement) => !needed.statements.has(statement) && !this.#skipped.has(statement),
    );
    if (observation.failure && (optional.length > 0 || this.#packages?.bundle)) {
      // It may be the server's own work that takes so long.
      for (const statement of optional) this.#skipped.add(statement);
      this.#packages &&= { ...this.#packages, bundle: undefined };
      return this.run();
    }
    const wanted = this.#packages ? undefined : this.#packagesWorthRunning(observation);
    if (!wanted?.size) return observation;
    this.#packages = await packagesFor(program, wanted);
    return this.#packages.bundle ? this.run() : observation;
  }

  /** A package is run where that may give a value in the place of code, or tell whether a statement is set-up. */
  #packagesWorthRunning(observation: Observation): Map<Declaration, Read[]> {
    const { program, survey } = this.#ground;
    const closure = new Closure(program);
    for (const [statement, { cause }] of observation.reports) {
      if (cause?.kind !== 'package') continue;
      const isWorth = survey.needed.statements.has(statement)
        ? this.#mayBeData(statement)
        : !isDeclaration(statement) &&
          suspectedChanges(program, observation, statement, true).some((each) => isRelevant(survey, each));
      if (isWorth) closure.add(statement);
    }
    // With all that the page uses of them, or the bundler would drop what only the page reads.
    const references = [...closure.declarations.values(), ...survey.needed.declarations.values()].flat();
    const wanted = new Map<Declaration, Read[]>();
    for (const { declaration, module, use, ownCall } of references) {
      if (declaration.imported && !ownCall && closure.states.has(stateOf(declaration)))
        entryOf(wanted, declaration, () => []).push(...readsAt(module, use));
    }
    return wanted;
  }

  /** What a package of the page's makes is that package's to make there too, and what is only called is no data. */
  #mayBeData(statement: Statement): boolean {
    const { program, survey } = this.#ground;
    const references = declaredBy(program, statement).flatMap(
      (declaration) => survey.needed.declarations.get(declaration) ?? [],
    );
    const packages = [...new Closure(program).add(statement).states].filter(
      (state) => typeof state === 'string' && state.startsWith('package:'),
    );
    return (
      !packages.some((each) => (this.#direct ??= this.#findDirect()).has(each)) &&
      references.some(({ module, use }) => readsAt(module, use).some(([key]) => key !== CALLED))
    );
  }

  /** Takes in what the decisions say of the run. Returns whether that would make another run come out differently. */
  learn({ observation, leftBehind, setUps }: Decisions): boolean {
    const { program, survey, excluded } = this.#ground;
    const { size } = excluded;
    for (const [statement, said] of leftBehind) {
      const isNamed = declaredBy(program, statement).some(
        (each) => survey.evaluated.declarations.has(each) || survey.needed.declarations.has(each),
      );
      if (observation.reports.get(statement)?.changes.length && !(isNamed && isDeclaration(statement)))
        excluded.set(statement, said);
    }
    if (excluded.size > size) return true;
    let isNew = false;
    for (const { statement, target, path, change } of setUps) {
      if (!change && observation.reports.get(statement)!.cause === undefined) continue;
      const variables =
        typeof target === 'string'
          ? [...(this.#packages?.bundle ? this.#packages.exports.keys() : [])]
              .filter((each) => stateOf(each) === target)
              .slice(0, 1)
          : isVariable(target)
            ? [target]
            : declaredBy(program, target);
      for (const variable of variables.filter((each) => each.imported || observation.slotOf(each))) {
        const assumed = entryOf(this.#assumed, statement, () => []);
        const isObserved =
          !change && observation.reports.get(statement)!.changes.some((each) => each.target === target);
        if (isObserved || assumed.some((each) => each[0] === variable && `${each[1]}` === `${path}`)) continue;
        assumed.push([variable, path]);
        isNew = true;
      }
    }
    return isNew;
  }
}
