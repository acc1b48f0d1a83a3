// What a name stands for: a constant, or something that varies.
import * as reasons from '../messages/reasons.ts';
import type { Reason } from '../messages/reasons.ts';
import { isInCycle, leadsTo } from '../modules/cycles.ts';
import { findExport, followImport, importOf, type Export } from '../modules/exports.ts';
import type { Reader } from '../modules/project.ts';
import { isWritten, keyOf, type Identifier, type Node } from '../parse/ast.ts';
import { DEFAULT_EXPORT, generatedKind, isHoistedDefault } from '../parse/erase-types.ts';
import { declarationOf, type Module, type Variable } from '../parse/module.ts';
import { exposureOf } from '../analysis/exposure.ts';
import { initialisationAt, mayRunEarly } from '../analysis/initialisation.ts';
import { reassignmentOf } from '../analysis/known-values.ts';
import { whyAmbiguous } from '../analysis/typescript.ts';

/** A name that has one value for good: the one its declaration gives it. */
export interface Constant {
  kind: 'constant';
  module: Module;
  variable: Variable;
  declaration: Node;
  /** The name as written; for a namespace import, with the member. */
  use: Node;
  steps: Export['steps'];
}

export interface Varying {
  /** A `run-time` value can be read when the site runs. A `foreign` one is a package's or Node's, or is `arguments`. */
  kind: 'run-time' | 'reassigned' | 'foreign';
  reason: Reason;
  use: Node;
}

export type Binding = Constant | Varying;

export function displayName({ name }: Variable): string {
  return name === DEFAULT_EXPORT ? 'the default export' : name;
}

/** What a use of a declared name stands for, in this module or behind its imports. */
export async function bindingOf(reader: Reader, module: Module, name: Identifier): Promise<Binding> {
  const variable = module.variableAt(name)!;
  const ambiguity = whyAmbiguous(module, name);
  if (ambiguity) return { kind: 'reassigned', reason: ambiguity, use: name };
  const imported = importOf(variable);
  if (!imported) return classify(module, variable, name, []);

  let use: Node = name;
  let found = await followImport(reader, module, imported);
  while (found.kind === 'namespace' && use.parent.type === 'MemberExpression' && use.parent.object === use) {
    const key = keyOf(use.parent);
    const next = key === undefined || isWritten(use.parent) ? undefined : await findExport(reader, found.module, key);
    if (!next) break;
    found = { ...next, steps: [...found.steps, ...next.steps] };
    use = use.parent;
  }
  for (const file of found.steps) reader.watched.add(file);
  if (found.kind === 'variable') {
    for (const file of found.module.configFiles) reader.watched.add(file);
    return classify(found.module, found.variable, use, found.steps);
  }
  const place = module.place(declarationOf(variable)!);
  if (found.kind === 'namespace') return { kind: 'run-time', reason: reasons.isWholeNamespace(name.name, place), use };
  const reason = reasons.importNotFollowed(name.name, place, found.obstacle, found.specifier);
  return { kind: found.isForeign ? 'foreign' : 'run-time', reason, use };
}

function classify(module: Module, variable: Variable, use: Node, steps: Export['steps']): Binding {
  const declaration = declarationOf(variable);
  const varying = (kind: Varying['kind'], why: (name: string, place: string) => Reason, at: Node): Varying => ({
    kind,
    reason: why(displayName(variable), module.place(at)),
    use,
  });
  if (!declaration) return varying('foreign', reasons.isArguments, use);
  const reassignment = reassignmentOf(variable);
  if (reassignment) return varying('reassigned', reasons.reassigned, reassignment);

  const { type } = variable.defs[0];
  if (type === 'Parameter' || type === 'CatchClause') {
    return varying('run-time', reasons.isParameter, variable.identifiers[0] as Node);
  }
  const isConst = declaration.parent.type === 'VariableDeclaration' && declaration.parent.kind === 'const';
  const exposure = exposureOf(module, variable);
  if (exposure?.by === 'namespace') return varying('reassigned', reasons.reassignableByNamespace, declaration);
  if (exposure?.by === 'eval' && !isConst) return varying('reassigned', reasons.reassignableByEval, exposure.node);
  if (declaration.type === 'VariableDeclarator' && declaration.parent.type === 'VariableDeclaration') {
    if (exposure?.by === 'template' && !isConst) {
      return varying('reassigned', reasons.reassignableByTemplate, declaration);
    }
    if (/^For(In|Of)/.test(declaration.parent.parent.type) && !declaration.init) {
      return varying('run-time', reasons.isLoopVariable, declaration);
    }
    const generated = declaration.init && generatedKind(declaration.init);
    if (declaration.parent.kind.includes('using') || (generated && generated !== 'enum')) {
      return varying('run-time', reasons.setAtRunTime, declaration);
    }
  }
  return { kind: 'constant', module, variable, declaration, use, steps };
}

/** Why a constant may not have its value yet when `at` runs, if so. */
export async function whyUnready(
  reader: Reader,
  module: Module,
  constant: Constant,
  at: Node,
): Promise<Reason | undefined> {
  const { variable, declaration, steps } = constant;
  const name = displayName(variable);
  if (declaration.type === 'FunctionDeclaration' || declaration.type.endsWith('Expression')) return undefined;
  if (isHoistedDefault(declaration.parent.parent ?? declaration)) return undefined;
  const inCycle = (): Reason => reasons.inImportCycle(name, module.place(at));
  if (steps.length > 0) {
    // What a module imports has run before it has, unless that leads back to it. Its functions may be called earlier.
    if (await leadsTo(reader, steps[0], module.file)) return inCycle();
    return mayRunEarly(module, at) && (await isInCycle(reader, module)) ? inCycle() : undefined;
  }
  const initialisation = initialisationAt(module, variable, at);
  if (initialisation === 'unknown') return reasons.uninitialised(name, module.place(at));
  return initialisation === 'unless-cycle' && (await isInCycle(reader, module)) ? inCycle() : undefined;
}
