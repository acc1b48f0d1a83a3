// Runs eslint-scope on a tree, and can leave chosen functions out.
import { createRequire } from 'node:module';
import type * as EslintScope from 'eslint-scope';
import type { FunctionNode, Node } from './ast.ts';

// Its CommonJS build is one file, and loads in a third of the time.
const { Definition, Referencer, ScopeManager } = createRequire(import.meta.url)('eslint-scope') as typeof EslintScope;

const OPTIONS = {
  ecmaVersion: 2026,
  sourceType: 'module',
  fallback: (node: object) => Object.keys(node).filter((key) => key !== 'parent'),
  jsx: true,
  // Resolves names even beside a direct `eval`, which is dealt with separately.
  ignoreEval: true,
} as const;

/** What the analyser has for those who extend it, and leaves out of its types. */
interface OpenScope {
  __define(name: Node, definition: EslintScope.Definition): void;
}

class PartialReferencer extends Referencer {
  leftOut: ReadonlySet<Node> | undefined;

  override visitFunction(given: never): void {
    const fn = given as FunctionNode;
    if (!this.leftOut?.has(fn)) return super.visitFunction(given);
    if (fn.type !== 'FunctionDeclaration' || !fn.id) return;
    const definition = new Definition('FunctionName', fn.id as never, given, null, null, null);
    (this.currentScope() as unknown as OpenScope).__define(fn.id, definition);
  }
}

/** The scopes of a linked program, or of a function as if it were one. Of those `leftOut`, only the names are seen. */
export function analyse(root: Node, leftOut?: ReadonlySet<Node>): EslintScope.ScopeManager {
  const manager = new ScopeManager(OPTIONS);
  const referencer = new PartialReferencer(OPTIONS, manager);
  referencer.leftOut = leftOut;
  referencer.visit((root.type === 'Program' ? root : { type: 'Program', body: [root] }) as never);
  return manager;
}
