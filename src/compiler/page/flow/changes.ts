// Finds the code that visibly changes a declaration, in its own module and in those that import it.
import type { Context } from '../../context.ts';
import { isInSite } from '../../sites/arguments.ts';
import { closest, isCallable, isCalled, isClass, isFunction, keyOf, memberChain, walk } from '../../parse/ast.ts';
import type { FunctionNode, Node } from '../../parse/ast.ts';
import { valueOf } from '../../analysis/known-values.ts';
import { identifierOf, readsOf, referencesOf, type Module, type Variable } from '../../parse/module.ts';
import { exposureOf } from '../../analysis/exposure.ts';
import { declaredByStep, homeOf, perCompile, stepAround, type Code } from '../code.ts';
import type { Declaration } from '../names/declarations.ts';
import { effectsOf, ITERATORS, type Change } from './effects.ts';
import { importersOf } from './importers.ts';
import { CALLED, type Read } from './reads.ts';

/** A change that is made as its module loads, by `step`. */
export interface LoadChange extends Change {
  step: Code;
}

/** Whether no change could bear on a read, which spares the search. */
export function isFixed({ variable, isReassigned, fn, obstacle }: Declaration, read: Read): boolean {
  if (obstacle) return true;
  if (isReassigned) return false;
  const value = valueOf(variable);
  if (value?.type === 'Literal') return !/[gy]/.test(value.regex?.flags ?? '');
  if (/^(TemplateLiteral|BinaryExpression|UnaryExpression)$/.test(value?.type ?? '')) return true;
  return fn !== undefined && read[0] === CALLED;
}

/** The steps of `home` that name one of `variables`, or a variable that is declared by such a step. */
function stepsNaming(module: Module, home: Node, variables: Set<Variable>): Code[] {
  const steps = new Set<Node>();
  for (const variable of variables) {
    for (const reference of referencesOf(variable)) {
      const node = stepAround(home, identifierOf(reference));
      if (!node || steps.has(node)) continue;
      steps.add(node);
      for (const declared of declaredByStep({ module, node })) variables.add(declared);
    }
  }
  return Array.from(steps, (node) => ({ module, node }));
}

const nearby = perCompile((_, { module, variable }: Declaration) => {
  const carriers = new Set([variable]);
  return { steps: stepsNaming(module, homeOf(variable), carriers), carriers };
});

const importingSteps = perCompile(async (context, declaration: Declaration): Promise<Code[]> => {
  const { module, variable } = declaration;
  const fn = declaration.fn && !hasStaticFields(declaration.fn);
  // What a class does with its module's state is its own affair.
  const isWayIn = (source: Module, each: Variable): boolean =>
    exposureOf(source, each)?.by === 'export' && (each === variable || !isClass(valueOf(each) ?? source.program));
  const steps = new Map<Node, Code>();
  const sources = new Map([[module, nearby(context, declaration).carriers]]);
  for (const [source, carriers] of sources) {
    const exported = [...carriers].filter((each) => isWayIn(source, each));
    for (const importer of exported.length > 0
      ? await importersOf(context, source, exported, fn ? variable : undefined)
      : []) {
      for (const step of stepsNaming(importer.module, importer.module.program, importer.variables))
        steps.set(step.node, step);
      // A module that exports an object made from it may hand it on.
      const objects = [...importer.variables].filter((each) => !isCallable(valueOf(each) ?? importer.module.program));
      if (!fn && !sources.has(importer.module)) sources.set(importer.module, new Set(objects));
    }
  }
  return [...steps.values()].filter((step) => step.module !== module);
});

function hasStaticFields(node: Node): boolean {
  return isClass(node) && node.body.body.some((member) => member.type === 'PropertyDefinition' && member.static);
}

async function changesBy(context: Context, steps: Code[], declaration: Declaration): Promise<LoadChange[]> {
  const found: LoadChange[] = [];
  for (const step of steps) {
    if (step.node === declaration.step?.node) continue;
    for (const change of (await changesByVariable(context, step.module, step.node)).get(declaration.variable) ?? []) {
      // A statement that calls into a package may well do more than set it up.
      if (change.kind !== 'guess' || !declaration.foreign) found.push({ ...change, step });
    }
  }
  return found;
}

const changesByVariable = perCompile(async (context, module: Module, node: Node) => {
  const byVariable = new Map<Variable, Change[]>();
  for (const change of (await effectsOf(context, module, node)).changes) {
    if (!byVariable.get(change.variable)?.push(change)) byVariable.set(change.variable, [change]);
  }
  return byVariable;
});

/** The changes that the declaration's own module, or block, makes as it runs. */
export const ownLoadChanges = perCompile((context, declaration: Declaration) =>
  changesBy(context, nearby(context, declaration).steps, declaration),
);

/** The changes that other modules make as they load. */
export const foreignLoadChanges = perCompile(async (context, declaration: Declaration) =>
  changesBy(context, await importingSteps(context, declaration), declaration),
);

/** The changes that the functions which `isWanted` picks would make if they were called. */
export async function changesByFunctions(
  context: Context,
  declaration: Declaration,
  isWanted: (fn: Code<FunctionNode>) => boolean,
): Promise<Change[]> {
  const found: Change[] = [];
  for (const { module, node } of [
    ...nearby(context, declaration).steps,
    ...(await importingSteps(context, declaration)),
  ]) {
    for (const fn of functionsIn(context, node)) {
      if (!isWanted({ module, node: fn })) continue;
      const changes = (await changesByVariable(context, module, fn.body)).get(declaration.variable) ?? [];
      found.push(...changes.filter(({ kind }) => kind === 'write'));
    }
  }
  return found;
}

const functionsIn = perCompile((_, root: Node): FunctionNode[] => {
  const functions: FunctionNode[] = [];
  walk(root, (node) => void (isFunction(node) && functions.push(node)));
  return functions;
});

/** Whether the server may call a function once its module has loaded. */
export function runsLater(context: Context, { module, node: fn }: Code<FunctionNode>, seen = new Set<Node>()): boolean {
  if (seen.has(fn) || isInSite(context.options, module, fn)) return false;
  seen.add(fn);
  const isLater = (use: Node): boolean => {
    if (isInSite(context.options, module, use)) return false;
    const { parent } = use;
    const isIterated =
      parent.type === 'CallExpression' &&
      parent.callee.type === 'MemberExpression' &&
      ITERATORS.test(keyOf(parent.callee) ?? '');
    const isMade = parent.type === 'NewExpression' && parent.callee === use;
    if (!isCalled(use) && !isIterated && !isMade) return true;
    const caller = closest(use, isFunction);
    return caller !== undefined && runsLater(context, { module, node: caller }, seen);
  };
  const { parent } = fn;
  const isMethod = parent.type === 'Property';
  const isConstructor = parent.type === 'MethodDefinition' && parent.kind === 'constructor';
  const value = isMethod ? parent.parent : isConstructor ? parent.parent.parent : fn;
  const declaration = value.type.endsWith('Declaration') ? value : value.parent;
  if (!/^(Function|Class|Variable)Declarat/.test(declaration.type)) return value !== fn || isLater(fn);
  const [variable] = module.declaredBy(declaration);
  const uses = readsOf(variable).map((read) => (isMethod ? memberChain(read).end : read));
  return exposureOf(module, variable) !== undefined || uses.some(isLater);
}

/** The offset at which a component's markup assigns to a variable, or binds it, if it does. */
export function markupChange({ module, variable }: Declaration): number | undefined {
  if (!module.blocks || variable.scope.type !== 'module') return undefined;
  const name = variable.name.replaceAll('$', '\\$');
  const change = String.raw`${name}(\.\w+|\[[^\]]*\])*(\s*(\+\+|--)|\s+([-+*/]|\?\?|\|\||&&)?=(?![=>])|\.(push|pop|splice|set|add|delete)\()`;
  const pattern = new RegExp(
    String.raw`(?<![\w$.-])${change}|(\+\+|--|(bind:\w+|v-model[\w:.]*)=["{]|bind:)${name}\b`,
    'g',
  );
  const isMarkup = (offset: number): boolean =>
    !module.blocks!.some(({ start, end }) => start <= offset && offset < end);
  return Array.from(module.code.matchAll(pattern), ({ index }) => index).find(isMarkup);
}
