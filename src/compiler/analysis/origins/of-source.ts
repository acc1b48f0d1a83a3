// Asks about origins in the project's source, where an import can only be followed by waiting for the bundler.
import { perCompile, type Context } from '../../context.ts';
import { importOf } from '../../modules/exports.ts';
import { isBundled } from '../../modules/packages.ts';
import type { Identifier, Node } from '../../parse/ast.ts';
import { declarationOf, type Module } from '../../parse/module.ts';
import { bindingOf } from '../bindings.ts';
import type { Resolve } from './origin.ts';
import { Origins } from './origins.ts';

const followedImports = perCompile<[undefined], Map<Node, ReturnType<Resolve>>>(() => new Map());

/** `ask` is called again for as long as it meets imports that have not been followed, so it must change nothing. */
export async function withOrigins<Answer>(context: Context, ask: (origins: Origins) => Answer): Promise<Answer> {
  const followed = followedImports(context, undefined);
  for (;;) {
    const waiting = new Map<Identifier, Module>();
    const resolve: Resolve = (module, name) => {
      const variable = module.variableAt(name);
      if (!variable) return undefined;
      if (followed.has(name)) return followed.get(name);
      if (importOf(variable)) {
        waiting.set(name, module);
        return { module, variable, use: name, opaque: 'unknown' };
      }
      // Inside a class, its name is a variable of its own.
      const declaration = declarationOf(variable);
      return {
        module,
        variable: declaration?.type === 'ClassDeclaration' ? module.declaredBy(declaration)[0] : variable,
        use: name,
      };
    };
    // However large a literal of the module is, all of it is looked at.
    const answer = ask(new Origins(resolve, context.module.code.length));
    if (waiting.size === 0) return answer;
    await Promise.all(
      Array.from(waiting, async ([name, module]) => {
        const { foreign, ...binding } = (await bindingOf(context, module, name))!;
        const isJson = binding.module.file.endsWith('.json');
        followed.set(name, {
          ...binding,
          opaque: isJson ? 'absent' : foreign && (isBundled(foreign.obstacle) ? 'package' : 'unknown'),
        });
      }),
    );
  }
}
