// A variable that page code may need, and what stands in the way of its going there.
import { writeExpression } from '../../../runtime/serialize/serialize.ts';
import { blockOf, isModuleLevel, type Code, type Declared } from '../../analysis/code.ts';
import { reassignmentOf } from '../../analysis/known-values.ts';
import * as reasons from '../../messages/reasons.ts';
import * as refusals from '../../messages/refusals.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { importOf } from '../../modules/exports.ts';
import { isBundled, packageName } from '../../modules/packages.ts';
import { isCallable, type Callable } from '../../parse/ast.ts';
import { DEFAULT_EXPORT, generatedKind } from '../../parse/erase-types.ts';
import { memo } from '../../parse/memo.ts';
import { declarationOf, type Variable } from '../../parse/module.ts';
import type { External } from '../bundler/imports.ts';
import { statementsIn, type Statement } from './statements.ts';

export interface Declaration extends Declared {
  /** As messages call it. */
  name: string;
  /** The declarator, function or class that gives it its first value. An import or a scattered `var` has none. */
  statement?: Statement;
  /** The function or class that it is declared as. */
  fn?: Callable;
  /** For a constant that is spelled out: its text, and where it is declared. */
  literal?: { text: string; at: Declared };
  /** Whether it is made anew for each call of a function, or each instance of a component. */
  isLocal: boolean;
  isReassigned: boolean;
  /** For an import that is not flattened: where it leads. */
  source?: External;
  /** For what the packages' bundle gives: an export of a package, or of a CommonJS file. */
  imported?: { source: External; name: string; package: string };
  /** Whether it is an import that only a flat program can follow. */
  isUnlinked?: boolean;
  /** Why it has no value that the build could know. `use` is the code that asks. */
  obstacle?: (use: Code) => Refusal;
}

export interface Places {
  placeOf: (code: Code) => string;
  /** Where the module of `use` imports `specifier`. */
  placeOfImport: (use: Code, specifier: string) => string;
}

/** Rolldown tells names apart by a suffix, and gives a default export its file's name. */
export function spellingOf({ variable }: Declared, isFlat: boolean): string {
  if (variable.name === DEFAULT_EXPORT) return 'value';
  return isFlat ? variable.name.replace(/(?<=.)\$\d+$/, '') : variable.name;
}

export function literalOf(declared: Declared): Declaration['literal'] {
  const node = declarationOf(declared.variable);
  const init = node?.type === 'VariableDeclarator' && node.id.type === 'Identifier' ? node.init : undefined;
  if (init?.type !== 'Literal' || init.regex || reassignmentOf(declared.variable)) return undefined;
  return { text: writeExpression(init.value), at: declared };
}

export function declareImport(
  { module, variable }: Declared,
  name: string,
  source: External,
  places: Places,
): Declaration {
  const declaration = { module, variable, name, source, isLocal: false, isReassigned: false };
  const { specifier, obstacle = 'package', file } = source;
  if (isBundled(obstacle)) {
    const owner =
      obstacle === 'package' ? packageName(/.*\/node_modules\/(.*)/.exec(file ?? '')?.[1] ?? specifier) : file!;
    return { ...declaration, imported: { source, name: importOf(variable)!.name, package: owner } };
  }
  return {
    ...declaration,
    obstacle(use) {
      const [spelled, place] = [
        use.module.textOf(use.node).replace(/(?<=.)\$\d+$/, ''),
        places.placeOfImport(use, specifier),
      ];
      return obstacle === 'builtin'
        ? refusals.nodeBuiltIn(spelled, place, specifier)
        : refusals.importNotRead(spelled, place, obstacle, specifier);
    },
  };
}

const isReassigned = memo((variable: Variable): boolean => reassignmentOf(variable) !== undefined);

export function declareVariable({ module, variable }: Declared, name: string, places: Places): Declaration {
  const node = declarationOf(variable);
  const isLocal = !isModuleLevel({ module, variable });
  const declaration: Declaration = {
    module,
    variable,
    name,
    isLocal,
    isReassigned: isReassigned(variable),
    statement: undefined,
    fn: undefined,
    literal: undefined,
  };
  const refuse = (why: (name: string, place: string) => reasons.Reason): Declaration => ({
    ...declaration,
    obstacle: () =>
      refusals.runTimeValue(
        why(name, places.placeOf({ module, node: node ?? (variable.scope.block as Code['node']) })),
      ),
  });
  if (!node) return refuse(reasons.isArguments);
  if (/^(Parameter|CatchClause)$/.test(variable.defs[0].type)) return refuse(reasons.isParameter);
  const statement = statementsIn(module, blockOf(variable)).get(node);
  if (isCallable(node)) return Object.assign(declaration, { statement: statement ?? { module, node }, fn: node });
  const { parent } = node;
  if (node.type !== 'VariableDeclarator' || parent.type !== 'VariableDeclaration') return refuse(reasons.setAtRunTime);
  if (parent.kind.includes('using') || (node.init && generatedKind(node.init) === 'other'))
    return refuse(reasons.setAtRunTime);
  if (!statement || variable.defs.length > 1) {
    if (parent.kind === 'var' && !isLocal) return { ...declaration, isReassigned: true };
    return refuse(parent.parent.type.startsWith('For') ? reasons.isLoopVariable : reasons.setAtRunTime);
  }
  const fn = node.id.type === 'Identifier' && node.init && isCallable(node.init) ? node.init : undefined;
  return Object.assign(declaration, { statement, fn, literal: literalOf({ module, variable }) });
}
