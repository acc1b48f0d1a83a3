// For one observation: which statements are set-up, and whether each declaration ships as a value or as code.
import type { Code } from '../../analysis/code.ts';
import { CALLED, isMark, keysOf, overlaps, PRESENCE, readsAt, type Read } from '../../analysis/paths.ts';
import type { HeapMember } from '../../evaluate/observer/protocol.ts';
import * as reasons from '../../messages/reasons.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { contains, walk, type Node } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import { isDeclaration, type Statement } from '../2-flatten/statements.ts';
import { usesOf } from '../2-flatten/uses.ts';
import { idleCaches, onlyFillsCaches } from './caches.ts';
import { demandOf, type Demand } from './demand.ts';
import { effectsIn, type Target, stateOf } from './effects.ts';
import { handlerOf } from './handlers.ts';
import { laterChangesTo } from './later-changes.ts';
import { literalIn, partsOf, withoutHelper, type Part } from './literals.ts';
import { expand } from './methods.ts';
import type { Observation, Report } from './observation.ts';
import { Obstacles } from './obstacles.ts';
import { declaredBy, decoratorsOf, type Survey } from './reach.ts';
import { isScratch } from './scratch.ts';
import type { ServerOnly } from './server-only.ts';
import {
  doesServerWork,
  isRelevant,
  isVariable,
  leadsToOwnCall,
  observedChanges,
  scatteredChanges,
  suspectedChanges,
  type SetUp,
} from './set-up.ts';

/** What holds for a site whatever is observed. */
export interface Ground {
  program: Program;
  site: Code;
  survey: Survey;
  serverOnly: ServerOnly;
  /** The text of each call of ours, in what may ship, that folds. */
  folded: Map<Node, string>;
  refusedPackages: Map<Declaration, Refusal>;
  /** The statements that are no set-up though they were seen to change something, each with what is to be said of it. */
  excluded: Map<Statement, SetUp[]>;
  /** The statements of the site's module that are marked `@page`. */
  marked: Statement[];
}

export class Decisions implements Ground {
  declare readonly program: Program;
  declare readonly site: Code;
  declare readonly survey: Survey;
  declare readonly serverOnly: ServerOnly;
  declare readonly folded: Ground['folded'];
  declare readonly refusedPackages: Ground['refusedPackages'];
  declare readonly excluded: Ground['excluded'];
  declare readonly marked: Statement[];
  readonly observation: Observation;
  /** The declarations, and members of literals, that ship as code. It only grows. */
  readonly asCode = new Set<Declaration | Node>();
  /** The changes of the statements that are set-up. */
  readonly setUps: SetUp[] = [];
  /** The statements that are not, each with the changes that the page thereby lacks. */
  readonly leftBehind: Map<Statement, SetUp[]>;
  obstacles = new Obstacles(this);
  /** Caches and working variables, which the page gets as they are declared. */
  readonly #startAfresh: ReadonlySet<Target>;
  readonly #setUpsByTarget = new Map<Target, SetUp[]>();
  readonly #demands = new Map<string, Demand | undefined>();
  readonly #expansions = new Map<Declaration, Map<string, Read[]>>();

  /** `packages` are those that the page has a use for. */
  constructor(ground: Ground, observation: Observation, packages: ReadonlySet<Target>) {
    Object.assign(this, ground);
    this.observation = observation;
    this.leftBehind = new Map(ground.excluded);
    const changes = Array.from(observation.reports, ([statement, report]) => this.#changesBy(statement, report));
    const changed = new Set(changes.flat().map(({ target }) => target));
    const scratch = [...changed].filter((each) => isVariable(each) && isScratch(this.program, this.survey, each));
    this.#startAfresh = new Set([...idleCaches(this.program, this.survey, changes), ...scratch]);
    for (const all of changes) {
      const own = all.filter(({ target }) => !this.#startAfresh.has(target));
      if (own.length > 0) this.#judge(own, packages);
    }
    for (const setUp of this.setUps) entryOf(this.#setUpsByTarget, setUp.target, () => []).push(setUp);
    this.obstacles = new Obstacles(this);
  }

  #changesBy(statement: Statement, report: Report): SetUp[] {
    const { program, survey, observation } = this;
    const mark =
      report.cause || report.changes.length > 0 || survey.candidates.has(statement)
        ? program.sources.markOf(statement)
        : undefined;
    return [
      ...observedChanges(statement, report),
      ...scatteredChanges(program, statement),
      ...this.#reachedFrom(statement, decoratorsOf(program, statement)),
      ...(report.cause ? suspectedChanges(program, observation, statement) : []),
      ...(mark === 'page' && !isDeclaration(statement) ? this.#reachedFrom(statement, this.#namedBy(statement)) : []),
    ].filter(
      (each) =>
        isRelevant(survey, each) &&
        each.target !== statement &&
        !(isVariable(each.target) && each.target.statement === statement),
    );
  }

  /** Takes the changes of one statement as set-up, or leaves it behind. */
  #judge(changes: SetUp[], packages: ReadonlySet<Target>): void {
    const { program, survey, observation, serverOnly } = this;
    const [{ statement }] = changes;
    const report = observation.reports.get(statement)!;
    const mark = program.sources.markOf(statement);
    const leave = (said: SetUp[] = []): void => void this.leftBehind.set(statement, said);
    const isNeeded = survey.needed.statements.has(statement);
    const moduleOf = ({ target }: SetUp): string | undefined =>
      typeof target === 'string' ? undefined : target.module.file;
    const isOfOwnFile = changes.every((each) => moduleOf(each) === statement.module.file);

    // What a function does to its module's state, it does at each call, and so later.
    const isLocal = ({ target }: SetUp): boolean =>
      typeof target === 'object' && (isVariable(target) ? target.isLocal : program.isLocal(target));
    if (mark === 'server' || (program.isLocal(statement) && !changes.every(isLocal))) return leave();
    if (mark !== 'page') {
      if (!isNeeded && isDeclaration(statement) && onlyFillsCaches(program, survey, statement, report)) return leave();
      if (!isNeeded && report.cause && leadsToOwnCall(program, statement, report)) return leave();
      if (serverOnly.isClosed(statement.module.file) && !isOfOwnFile) return leave(changes);
      if (report.cause && this.obstacles.whyNotRun(statement, this.partsAsSetUp(statement))) return leave(changes);
      const isSure = isNeeded || (isOfOwnFile && changes.some(({ isSeen }) => isSeen));
      const isServerWork =
        report.cause && (report.cause.kind === 'network' || doesServerWork(program, changes, packages));
      if (!isSure && isServerWork) return leave(changes);
    }
    this.setUps.push(...changes);
  }

  #namedBy(statement: Statement): Declaration[] {
    return usesOf(this.program, statement).references.map(({ declaration }) => declaration);
  }

  /** Takes a statement to change all the state that it reaches by way of `start`. */
  #reachedFrom(statement: Statement, start: Declaration[]): SetUp[] {
    const reached = new Set(start);
    for (const { fn, statement: own } of reached) for (const next of fn ? this.#namedBy(own!) : []) reached.add(next);
    return Array.from(reached, (declaration) => ({ statement, target: stateOf(declaration), path: [], isSeen: false }));
  }

  setUpsOf(target: Target, read: Read = []): SetUp[] {
    return (this.#setUpsByTarget.get(target) ?? []).filter(({ path }) => overlaps(path, read));
  }

  /** Makes code of these values. What could ship as a value may not as code. */
  demote(holders: (Declaration | Node)[]): void {
    for (const holder of holders) this.asCode.add(holder);
    this.obstacles = new Obstacles(this);
  }

  isHandler(declaration: Declaration): boolean {
    return handlerOf(this.program, declaration) !== undefined;
  }

  expand(declaration: Declaration, read: Read): Read[] {
    const known = entryOf(this.#expansions, declaration, () => new Map<string, Read[]>());
    return entryOf(known, JSON.stringify(read), () => expand(this.program, this.observation, declaration, read));
  }

  /** What a read needs of a declaration's observed value, or of its member at `keys`, where that can ship. */
  valueFor(declaration: Declaration, read: Read, keys: string[] = []): Demand | undefined {
    if (keys.length === 0 && (declaration.fn || this.asCode.has(declaration) || this.#startAfresh.has(declaration)))
      return undefined;
    const slot = this.program.flat?.namespaces.isNamespace(declaration.variable)
      ? undefined
      : this.observation.slotOf(declaration, keys);
    const isSteady = (member: HeapMember): boolean => this.#isSteady(declaration, member);
    return (
      slot &&
      entryOf(this.#demands, JSON.stringify([slot.id, read]), () => demandOf(this.observation, slot, read, isSteady))
    );
  }

  /** Whether page code only ever reads primitives of what a getter depends on, and so cannot change its result. */
  #isSteady(holder: Declaration, member: HeapMember): boolean {
    const { observation, survey } = this;
    if ('value' in member || typeof member.get !== 'number') return false;
    const getter = observation.functionOf(observation.objects[member.get]);
    const endsAtPrimitive = (declaration: Declaration, read: Read): boolean => {
      const keys = keysOf(read);
      if (isMark(read.at(-1)) || keys.length === 0) return read.at(-1) === PRESENCE;
      const last = observation
        .objectsAt(declaration, keys.slice(0, -1))
        .flatMap((index) => observation.objects[index].members.filter(({ key }) => key === keys.at(-1)));
      return last.every((each) => ('value' in each ? typeof each.value === 'string' : each.result !== undefined));
    };
    return [holder, ...member.inputs!.map((cell) => observation.declarationIn(cell))].every((input) => {
      if (input.isReassigned) return false;
      if (input.fn || typeof observation.slotOf(input)?.value === 'string') return true;
      const references = survey.needed.declarations.get(input) ?? [];
      return references.every(
        ({ module, use }) =>
          (getter?.module === module && contains(getter.node, use)) ||
          readsAt(module, use).every((read) => endsAtPrimitive(input, read)),
      );
    });
  }

  partsOf(declaration: Declaration, read: Read, effects?: Node[]): Part[] {
    // A member that is set up later does not start as it ends.
    const isValue = (property: Node, keys: string[], inner: Read): boolean =>
      !this.asCode.has(property) &&
      this.setUpsOf(declaration, keys).length === 0 &&
      this.valueFor(declaration, inner, keys) !== undefined;
    return partsOf(this.program, declaration, read, { isValue, effects });
  }

  /** For a declaration of a literal that is only there for its effects: the code that has those. */
  effectsOfLiteral(statement: Statement): Node[] | undefined {
    const { module, node } = statement;
    const init = node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init;
    if (
      !init ||
      !literalIn(module, withoutHelper(this.program, module, init)) ||
      !declaredBy(this.program, statement)[0].statement
    )
      return undefined;
    const entries = effectsIn(this.program, statement).changes.flatMap(({ entry, target }) =>
      'global' in target || target.variable.scope.type === 'module' ? entry : [],
    );
    if (entries.length === 0)
      walk(init, (each) => void (/^(Call|New|Assignment|Update)Expression$/.test(each.type) && entries.push(each)));
    return entries;
  }

  partsAsSetUp(statement: Statement): Part[] {
    const effects = this.effectsOfLiteral(statement);
    return effects
      ? this.partsOf(declaredBy(this.program, statement)[0], [PRESENCE], effects)
      : [{ kind: 'code', node: statement.node }];
  }

  /** The declarations that a statement read as it ran, or where it could not be run, those that it would. */
  inputsOf(statement: Statement): Declaration[] {
    const { program, observation } = this;
    const report = observation.reports.get(statement);
    const names = report && !report.cause ? [] : effectsIn(program, statement).names.filter(({ givenTo }) => !givenTo);
    const named = names.flatMap(({ module, node }) =>
      node.type === 'Identifier' ? (program.declarationAt(module, node)?.declaration ?? []) : [],
    );
    return [...new Set([...(report?.reads ?? []), ...named])];
  }

  /** Why a declaration may get another value on the server than at build time: it is made from state that changes. */
  changingInputOf(declaration: Declaration, seen = new Set([declaration])): reasons.Reason | undefined {
    const { program, survey } = this;
    for (const input of declaration.statement ? this.inputsOf(declaration.statement) : []) {
      const reads = (survey.evaluated.declarations.get(input) ?? []).flatMap(({ module, use }) => readsAt(module, use));
      if (input === declaration || input.literal || reads.every(([key]) => input.fn && key === CALLED)) continue;
      const bears = (path: SetUp['path']): boolean => reads.some((read) => overlaps(path, read));
      const atLoad = [...this.leftBehind.values()]
        .flat()
        .find(({ target, path, isSeen }) => target === input && isSeen && bears(path));
      const at = atLoad?.statement ?? laterChangesTo(this, input).find(({ path }) => bears(path))?.change.at;
      if (at) return reasons.mutated(input.name, program.sources.placeOf(at));
      const further = input.isLocal && !seen.has(input) && this.changingInputOf(input, seen.add(input));
      if (further) return further;
    }
    return undefined;
  }
}
