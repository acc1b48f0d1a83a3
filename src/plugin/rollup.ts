import { resolve as resolvePath } from 'node:path';
import type { Plugin, PluginContext, RollupLog } from 'rollup';
import type { Site } from '../compiler/compile.ts';
import { formatDiagnostic, type Diagnostic } from '../compiler/messages/diagnostics.ts';
import { fileOf, queryOf } from '../compiler/modules/paths.ts';
import type { Resolve } from '../compiler/modules/project.ts';
import { mentionPattern, PACKAGE } from '../compiler/sites/formats.ts';
import { isComponent } from '../compiler/source/component.ts';
import { entryOf } from '../compiler/source/memo.ts';
import type { Settings } from './options.ts';
import { entryFor, REDIRECTED_PATTERN, replacementFor } from './replacements.ts';
import { deliverReport } from './report.ts';
import { Session, type Result } from './session.ts';

/** What differs between Rollup or Rolldown, and Vite with its root and its environments. */
export interface RollupHost {
  /** By default, Rolldown's `cwd`, or the working directory. */
  root?: () => string;
  /** One build at a time belongs to each. */
  environmentOf?: (context: PluginContext) => string;
  mayBeMocked?: () => boolean;
  onResult?: (context: PluginContext, id: string, result: Result) => void;
}

export interface RollupHooks {
  hooks: Omit<Plugin, 'name'>;
  report: () => Promise<void>;
}

/** The hooks for every bundler with Rollup's plugin interface. */
export function rollupHooks(settings: Settings, host: RollupHost = {}): RollupHooks {
  let cwd = process.cwd();
  const { root = () => cwd, environmentOf = () => '' } = host;
  const sessions = new Map<string, Session>();
  /** By environment, then by id. Vite's server and client builds share one report. */
  const sitesOf = new Map<string, Map<string, Site[]>>();
  const mention = mentionPattern(settings.replace);
  const report = (): Promise<void> =>
    deliverReport(
      settings.report,
      root(),
      [...sitesOf.values()].flatMap((byId) => [...byId.values()].flat()),
    );

  const hooks: RollupHooks['hooks'] = {
    buildStart(options) {
      cwd = resolvePath((options as { cwd?: string } | undefined)?.cwd ?? '.');
      sessions.delete(environmentOf(this));
      sitesOf.delete(environmentOf(this));
    },

    // Without a watcher, Rollup takes a module from its cache whenever the module's own text is the same.
    shouldTransformCachedModule: ({ meta }) => (meta[PACKAGE]?.readsOthers ? true : null),

    watchChange(id, { event }) {
      // A file that comes or goes can change what any import resolves to.
      const file = fileOf(id);
      for (const { project } of sessions.values()) project.forget(event === 'update' ? file : undefined);
      for (const byId of sitesOf.values()) for (const each of byId.keys()) if (fileOf(each) === file) byId.delete(each);
    },

    transform: {
      order: 'pre',
      filter: { code: mention },
      async handler(code, id) {
        const environment = environmentOf(this);
        const session = entryOf(sessions, environment, () => new Session(settings, root()));
        // A component's blocks are cut from the whole file, which has been here already.
        const isBlock = isComponent(fileOf(id)) && queryOf(id).has('type');
        if (!mention.test(code) || isBlock || !session.handles(id)) return null;

        const resolve: Resolve = async (specifier, importer) => {
          const resolved = await this.resolve(specifier, importer);
          return resolved && !resolved.external ? resolved.id : undefined;
        };
        const result = await session.compile(code, id, resolve, { mayBeMocked: host.mayBeMocked?.() });
        entryOf(sitesOf, environment, () => new Map()).set(id, result.sites);
        for (const file of result.watched) this.addWatchFile(resolvePath(file));
        host.onResult?.(this, id, result);
        log(this, result, root());
        // The sites ride along, for a build that takes the module from its cache.
        const meta = { [PACKAGE]: { sites: result.sites, readsOthers: result.watched.length > 0 } };
        return result.output
          ? { code: result.output.code, map: needsMap(this) ? result.output.map() : null, meta }
          : { meta };
      },
    },

    async buildEnd(error) {
      if (error || !settings.report) return;
      const known = sitesOf.get(environmentOf(this));
      // Rolldown transforms every module in each build, and may keep the `meta` of an earlier one.
      const cached = (id: string): Site[] | undefined =>
        'rolldownVersion' in this.meta ? undefined : this.getModuleInfo(id)?.meta[PACKAGE]?.sites;
      const current = Array.from(this.getModuleIds(), (id) => [id, known?.get(id) ?? cached(id) ?? []] as const);
      sitesOf.set(environmentOf(this), new Map(current.filter(([, sites]) => sites.length > 0)));
      await report();
    },
  };

  if (settings.replace) {
    hooks.resolveId = {
      order: 'pre',
      filter: { id: REDIRECTED_PATTERN },
      async handler(specifier, importer, options) {
        if (!REDIRECTED_PATTERN.test(specifier)) return null;
        // Rolldown says `kind`; Rollup's CommonJS plugin says it in `custom`.
        const { kind, custom } = options as typeof options & { kind?: string };
        const isRequire = kind === 'require-call' || custom?.['node-resolve']?.isRequire === true;
        // The importer's own way to our entry keeps one copy of its state, where that is external or pre-bundled.
        const entry = await this.resolve(entryFor(specifier), importer, { ...options, skipSelf: true }).catch(
          () => null,
        );
        return entry ?? replacementFor(specifier, isRequire);
      },
    };
  }
  return { hooks, report };
}

function log(context: PluginContext, { diagnostics }: Result, root: string): void {
  const toLog = ({ message, file, line, column, frame }: Diagnostic): RollupLog => ({
    message: `${file}:${line}:${column}: ${message}`,
    loc: { file: resolvePath(root, file), line, column: column - 1 },
    frame,
  });
  for (const warning of diagnostics.filter(({ severity }) => severity === 'warning')) {
    context.warn(printsFrames(context) ? toLog(warning) : formatDiagnostic(warning));
  }
  const [first, ...others] = diagnostics.filter(({ severity }) => severity === 'error');
  if (!first) return;
  // Only one error can be thrown, so it speaks for all.
  const error = toLog(first);
  context.error({ ...error, message: [error.message, ...others.map(formatDiagnostic)].join('\n') });
}

/** Only Vite says in advance that a build has no source maps. */
function needsMap(context: PluginContext): boolean {
  const { environment } = context as { environment?: { mode: string; config: { build: { sourcemap: unknown } } } };
  return environment?.mode !== 'build' || environment.config.build.sourcemap !== false;
}

/** Rolldown, and Vite when it builds, print only the message of a warning. */
function printsFrames(context: PluginContext): boolean {
  const { environment } = context as { environment?: { mode: string } };
  return environment ? environment.mode === 'dev' : !('rolldownVersion' in context.meta);
}
