import { createRequire } from 'node:module';
import type Globals from 'globals';
import type { Context } from '../../context.ts';
import * as reasons from '../../messages/reasons.ts';
import type { Reason } from '../../messages/reasons.ts';
import { isCalled, memberChain, type Identifier, type Node } from '../../parse/ast.ts';
import { BUILT_INS } from '../../parse/built-ins.ts';
import { memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import type { Code } from '../code.ts';
import { dottedNames, environmentName } from './defines.ts';
import type { Meaning } from './meaning.ts';

const SCOPES = ['builtin', 'browser', 'worker', 'serviceworker', 'sharedWorker', 'audioWorklet', 'paintWorklet'];
const NODE_GLOBAL =
  /^(process|Buffer|global|require|module|exports|__dirname|__filename|(set|clear)Immediate|Deno|Bun)$/;

let pageGlobals: Set<string> | undefined;

/** Whether browsers or their workers have a global. The list is loaded on first use. */
export function isOnPages(name: string): boolean {
  if (!pageGlobals) {
    const lists = createRequire(import.meta.url)('globals') as typeof Globals;
    pageGlobals = new Set(SCOPES.flatMap((scope) => Object.keys(lists[scope as keyof typeof lists] ?? {})));
  }
  return pageGlobals.has(name);
}

/** Whether a global is the language's own, and leads to nothing of the host. */
export function isOfLanguage(name: string): boolean {
  return BUILT_INS.has(name) || /^(Intl|Weak(Map|Set)|Text(En|De)coder|Promise|Proxy)$/.test(name);
}

const probedNames = memo((module: Module): Set<string> => {
  const isProbe = ({ parent }: Node): boolean => parent.type === 'UnaryExpression' && parent.operator === 'typeof';
  return new Set(module.globalUses.filter(isProbe).map(({ name }) => name));
});

/** Whether the page can be taken to have an undeclared name, or the code to do without it. */
export function isProvided({ options }: Context, module: Module, { name }: Identifier): boolean {
  return (
    options.globals.includes(name) || module.ambientNames.has(name) || probedNames(module).has(name) || isOnPages(name)
  );
}

/** Why reading a global or `import.meta` as a module loads gives the page something else than the server, if so. */
export function whyDiffers(context: Context, { module, node }: Code, isInInstance: boolean): Reason | undefined {
  const place = module.place(node);
  const environment = environmentName(node);
  if (node.type === 'Identifier' && context.options.globals.includes(node.name)) return undefined;
  if (environment) return reasons.readsEnvironment(environment, place);
  const names = dottedNames(node);
  const { name, node: end } = names.at(-1)!;
  const isOfServer = node.type !== 'Identifier' || (NODE_GLOBAL.test(node.name) && !isProvided(context, module, node));
  if (isOfServer) return reasons.onlyKnownAtRunTime(name, place);
  // An instance's own id or start time is no different on the page than the instance itself.
  if (isInInstance) return undefined;
  const isNow = name === 'Date' && end.parent.type === 'NewExpression' && end.parent.arguments.length === 0;
  return isNow || isCalled(end) ? whyCallDiffers(name, place) : undefined;
}

/** The same for a call of the global function with this dotted name. */
export function whyCallDiffers(name: string, place: string): Reason | undefined {
  if (/^(Date|(Date|performance)\.now|Temporal\.Now\.\w+)$/.test(name)) return reasons.readsClock(name, place);
  return /^(Math\.random|crypto\.(randomUUID|getRandomValues))$/.test(name) ? reasons.isRandom(name, place) : undefined;
}

/** The same for the best-known packages that make ids, or give the present time. */
export function whyPackageDiffers(module: Module, { foreign, use }: Meaning): Reason | undefined {
  const { end } = memberChain(use);
  if (!foreign || end.parent.type !== 'CallExpression' || end.parent.callee !== end) return undefined;
  const { specifier, name } = foreign.imported;
  const [text, place] = [module.textOf(end), module.place(use)];
  if (
    /^(nanoid|uuid|ulid|cuid|@paralleldrive\/cuid2)(\/|$)/.test(specifier) &&
    !/^(custom|init|v[35]$|validate|parse)/.test(name)
  ) {
    return reasons.isRandom(text, place);
  }
  const isNow = /^(dayjs|moment)$/.test(specifier) && end === use && end.parent.arguments.length === 0;
  return isNow ? reasons.readsClock(text, place) : undefined;
}
