// Picks the smallest program that has all that bears on a site: its own module alone, or that with its imports flattened.
import { freeVariablesOf } from '../../analysis/free-variables.ts';
import { importOf } from '../../modules/exports.ts';
import type { Context } from '../../context.ts';
import { prepareEvaluator } from '../../evaluate/evaluator.ts';
import { filesBelow } from '../../modules/graph.ts';
import type { Identifier } from '../../parse/ast.ts';
import { declarationOf, type Module } from '../../parse/module.ts';
import type { Root } from '../1-entries/roots.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import { bareProgramOf, flatProgramOf, ownProgramOf, type Program } from '../2-flatten/program.ts';
import { isDeclaration, type Statement } from '../2-flatten/statements.ts';
import type { Reference } from '../2-flatten/uses.ts';
import type { State } from './effects.ts';
import { ANY_GLOBAL, Closure, isConstructor, survey, type Survey } from './reach.ts';
import { possiblySharedArguments, type SharedArgument } from './references.ts';
import type { SliceRequest } from './slice.ts';

export interface Linked {
  program: Program;
  survey: Survey;
  marked: Statement[];
  possiblyShared: SharedArgument[];
  passedAs: Map<Declaration, Root>;
  /** The state that the site's functions use by way of functions alone. */
  direct: () => ReadonlySet<State>;
}

export async function link(context: Context, request: SliceRequest): Promise<Linked> {
  const bare = bareProgramOf(context);
  if (request.roots.every(namesOnlyGlobals) && !bare.sources.hasMarks(context.module)) {
    const linked = surveyIn(bare, request);
    if (linked.survey.needed.states.size === 0) return linked;
  }
  const exposed = new Set<Module>();
  for (let program = await ownProgramOf(context, context.module); ;) {
    const linked = surveyIn(program, request);
    const { needed, evaluated } = linked.survey;
    const unlinked = [...needed.declarations, ...evaluated.declarations].filter(
      ([{ isUnlinked }]) => isUnlinked && request.carry,
    );
    const isFirst = program.isOwn;
    let areConstants = isFirst;
    for (const [declaration, [reference]] of unlinked)
      areConstants &&= await program.linkConstant(declaration, reference);
    if (areConstants && !(await mayBeSetUpElsewhere(program, [...needed.states, ...evaluated.states]))) return linked;

    prepareEvaluator(context.options.maxMemoryMb);
    const { size } = exposed;
    for (const [{ module, variable }] of unlinked)
      if (module !== context.module || !importOf(variable)) exposed.add(module);
    if (!isFirst && exposed.size === size) return linked;
    // A constant of a function's module needs no flat program, but has its place in one.
    for (const [{ module, literal }] of needed.declarations)
      if (literal && module !== context.module && !program.sources.isFlat(module)) exposed.add(module);
    program = await flatProgramOf(
      context,
      [...exposed].sort((a, b) => (a.file < b.file ? -1 : 1)),
    );
  }
}

const namesOnlyGlobals = ({ module, node }: Root): boolean =>
  freeVariablesOf(module, node).names.every((name) => !module.variableAt(name));

function surveyIn(program: Program, { site, roots, data, carry }: SliceRequest): Linked {
  const needed = new Closure(program);
  const passedAs = new Map<Declaration, Root>();
  const own = program.context.module;
  const isMarked = (statement: Statement): boolean =>
    statement.module.file === own.file && !isDeclaration(statement) && program.sources.markOf(statement) === 'page';
  const marked = carry && program.sources.hasMarks(own) ? program.statements.filter(isMarked) : [];
  for (const root of carry ? roots : []) {
    needed.add(root, !root.forward);
    const own = declaredAs(program, root);
    if (own?.declaration.fn) passedAs.set(own.declaration, root);
    if (own && isConstructor(root)) needed.addWhole(own);
  }
  for (const statement of marked) needed.add(statement);
  const possiblyShared = possiblySharedArguments(program, site.module, data, needed);
  for (const argument of possiblyShared) needed.add(argument);
  return {
    program,
    survey: survey(program, site, needed, marked),
    marked,
    possiblyShared,
    passedAs,
    direct: () =>
      roots.reduce(
        (closure, root) => closure.add(root, !root.forward, ({ fn }) => fn !== undefined),
        new Closure(program),
      ).states,
  };
}

/** The name by which a function is declared that is passed to the site. */
function declaredAs(program: Program, { module, node, forward }: Root): Reference | undefined {
  const declarator = node.type.endsWith('Declaration') ? node : node.parent;
  const [variable] =
    forward || !/^(Function|Class|Variable)Declarat/.test(declarator.type) ? [] : module.declaredBy(declarator);
  const name = variable && declarationOf(variable) === declarator && (variable.identifiers[0] as Identifier);
  const found = name && program.declarationAt(module, name);
  return found ? { module, node: name, ...found } : undefined;
}

const EFFECT_IMPORT = /\bimport\s*(\/\*[^]*?\*\/\s*)*['"][^.](?![^'"]*\.(css|s[ac]ss|less)['"])/;

/** A package and a global are the only state that a module can change without importing it from the site's. */
async function mayBeSetUpElsewhere(program: Program, states: State[]): Promise<boolean> {
  const { context } = program;
  const shared = states.filter((state) => typeof state === 'string' && state !== ANY_GLOBAL) as string[];
  if (shared.length === 0 || !program.hasUnlinkedImports) return false;
  const words = shared.map((state) => state.replace(/^\w+:(.*\/(?=[^/]+\.\w+$))?|\.c?[jt]s$/g, ''));
  const hasPackage = shared.some((state) => state.startsWith('package:'));
  const texts = (await filesBelow(context, context.module)).map((file) => [file, context.project.text(file) ?? '']);
  // An edit of any of them may add set-up.
  for (const [file] of texts) context.watched.add(file);
  return texts.some(
    ([, text]) => words.some((word) => text.includes(word)) || (hasPackage && EFFECT_IMPORT.test(text)),
  );
}
