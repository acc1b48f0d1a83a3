// The hooks that Rollup, Rolldown and Vite share.
import { resolve as resolvePath } from 'node:path';
import type { Plugin, PluginContext, RollupLog } from 'rollup';
import type { Site } from '../../../compiler/compile.ts';
import type { Defines } from '../../../compiler/context.ts';
import { releaseEvaluators } from '../../../compiler/evaluate/evaluator.ts';
import { formatDiagnostic, type Diagnostic } from '../../../compiler/messages/diagnostics.ts';
import { fileOf, isPath, queryOf } from '../../../compiler/modules/paths.ts';
import type { Resolution, Resolve } from '../../../compiler/modules/project.ts';
import { mentionPattern, PACKAGE } from '../../../compiler/sites/formats.ts';
import { isComponent } from '../../../compiler/parse/component.ts';
import { entryOf, memo } from '../../../compiler/parse/memo.ts';
import type { Transpiler } from '../../../compiler/parse/tsconfig.ts';
import { joinBatch } from './batches.ts';
import { isCodeLoader } from '../../filter.ts';
import { fingerprint, type Settings } from '../../options.ts';
import { entryFor, REDIRECTED_PATTERN, replacementFor } from '../../replacements.ts';
import { deliverReport } from '../../report.ts';
import { resolveWithoutLoading } from './resolve.ts';
import { Session, type Result } from '../../session.ts';
import { transpilerOfRolldown } from '../../transpilers.ts';

/** One configuration of the bundler, or one of Vite's environments. Each resolves imports in its own way. */
export interface RollupBuild {
  /** Builds of one name take each other's place in the report. */
  name: string;
  root: string;
  defines: () => Defines;
  /** What strips types, where that is not Rolldown. */
  transpiler?: Transpiler;
  /** The file of an installed package, where the bundler has a way to find it that changes nothing. */
  findInstalled?: (specifier: string, importer: string) => Promise<string | undefined>;
  /** What the bundler makes of a resolved id. */
  classify: (id: string) => Resolution;
  mayBeMocked?: boolean;
  hasNoMaps?: boolean;
  /** Whether a plugin may load a module just to resolve an import of it, as Rollup's for CommonJS does. */
  mayLoadOnResolve?: boolean;
  /** The host follows the files that were read, so the bundler is not told of them. */
  watchesItself?: boolean;
  /** Whether a warning's frame is printed, or only its message. */
  printsFrames: boolean;
}

/** What differs between Rollup, Rolldown and Vite. */
export interface RollupHost<Build extends RollupBuild> {
  /** Vite 5 tells its server's modules only by `ssr`. */
  buildOf: (context: PluginContext, ssr?: boolean) => Build;
  /** Whether a module was imported as something other than code. */
  isData?: (context: PluginContext, id: string) => boolean;
  onResult?: (build: Build, id: string, result: Result) => void;
}

export interface RollupHooks<Build> {
  hooks: Omit<Plugin, 'name'>;
  report: (root: string) => Promise<void>;
  /** Drops all that is known of a build's files. */
  release: (build: Build) => void;
}

/** The hooks for every bundler with Rollup's plugin interface. */
export function rollupHooks<Build extends RollupBuild>(
  settings: Settings,
  host: RollupHost<Build>,
): RollupHooks<Build> {
  const sessions = new Map<Build, Session>();
  /** By the build's name, then by id. Vite's server and client builds share one report. */
  const sitesOf = new Map<string, Map<string, Site[]>>();
  const mention = mentionPattern(settings.replace, settings.wrappers);
  const report = (root: string): Promise<void> =>
    deliverReport(
      settings.report,
      root,
      [...sitesOf.values()].flatMap((byId) => [...byId.values()].flat()),
    );
  const stampOf = memo((build: Build) => fingerprint([settings, build.defines().values]));

  const hooks: Omit<Plugin, 'name'> = {
    buildStart() {
      const build = host.buildOf(this);
      sessions.delete(build);
      sitesOf.delete(build.name);
    },

    // Without a watcher, Rollup takes a module from its cache whenever the module's own text is the same.
    shouldTransformCachedModule: {
      // The first answer counts, and the CommonJS plugin has one for every module.
      order: 'pre',
      handler({ meta }) {
        const known = meta[PACKAGE];
        return (known && (known.readsOthers || known.stamp !== stampOf(host.buildOf(this)))) || null;
      },
    },

    watchChange(id, { event }) {
      // A file that comes or goes can change what any import resolves to.
      const file = fileOf(id);
      for (const { project } of sessions.values()) project.forget(event === 'update' ? file : undefined);
      for (const byId of sitesOf.values()) for (const each of byId.keys()) if (fileOf(each) === file) byId.delete(each);
    },

    closeWatcher: releaseEvaluators,

    transform: {
      order: 'pre',
      filter: { code: mention },
      async handler(code, id, details?: object) {
        if (!mention.test(code)) return null;
        const { ssr, moduleType = 'js' } = (details ?? {}) as { ssr?: boolean; moduleType?: string };
        const build = host.buildOf(this, ssr);
        const session = entryOf(sessions, build, () => {
          const { rolldownVersion } = this.meta as { rolldownVersion?: string };
          return new Session(
            settings,
            build.root,
            rolldownVersion ? transpilerOfRolldown(rolldownVersion) : build.transpiler,
          );
        });
        // A component's blocks are cut from the whole file, which has been here already.
        const ownScript = astroScriptOf(id);
        const isBlock = isComponent(fileOf(id)) && queryOf(id).has('type') && !ownScript;
        const isCode = isComponent(fileOf(id)) || (isCodeLoader(moduleType) && !host.isData?.(this, id));
        if (isBlock || !isCode || !session.handles(id)) return null;

        const resolve: Resolve = async (specifier, importer, { attributes, trail }) => {
          const installed = !isPath(specifier) && (await build.findInstalled?.(specifier, importer));
          if (installed) return build.classify(installed);
          const resolved =
            (build.mayLoadOnResolve &&
              (await resolveWithoutLoading(this, session.project, specifier, importer, attributes))) ||
            (await this.resolve(specifier, importer, attributes && { attributes }));
          // The files behind the answers are read in batches too.
          await joinBatch();
          if (!resolved) trail.missing.add(specifier);
          return resolved && !resolved.external ? build.classify(resolved.id) : undefined;
        };
        await joinBatch(code);
        const result = await session.compile(code, ownScript ?? id, resolve, build);
        entryOf(sitesOf, build.name, () => new Map()).set(id, result.sites);
        const { watched, trail, sites, diagnostics, output } = result;
        if (!build.watchesItself) for (const file of [...watched, ...trail.files]) this.addWatchFile(resolvePath(file));
        host.onResult?.(build, id, result);
        if (diagnostics.length > 0) log(this, diagnostics, build);
        // The sites ride along, for a build that takes the module from its cache. Rolldown has none.
        const readsOthers = result.search !== undefined || watched.length + trail.files.size + trail.missing.size > 0;
        const meta = isRolldown(this) ? undefined : { [PACKAGE]: { sites, readsOthers, stamp: stampOf(build) } };
        return output ? { code: output.code, map: build.hasNoMaps ? null : output.map(), meta } : { meta };
      },
    },

    async buildEnd(error) {
      const build = host.buildOf(this);
      sessions.delete(build);
      if (error || !settings.report) return;
      const known = sitesOf.get(build.name);
      const cached = (id: string): Site[] | undefined =>
        isRolldown(this) ? undefined : this.getModuleInfo(id)?.meta[PACKAGE]?.sites;
      const current = Array.from(this.getModuleIds(), (id) => [id, known?.get(id) ?? cached(id) ?? []] as const);
      sitesOf.set(build.name, new Map(current.filter(([, sites]) => sites.length > 0)));
      await report(build.root);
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
  return { hooks, report, release: (build) => void sessions.delete(build) };
}

const isRolldown = ({ meta }: PluginContext): boolean => 'rolldownVersion' in meta;

/** A `<script>` that Astro bundles is a module of its own, which is given a name beside its component. */
function astroScriptOf(id: string): string | undefined {
  const query = queryOf(id);
  return query.has('astro') && query.get('type') === 'script'
    ? `${fileOf(id)}.script-${query.get('index')}.ts`
    : undefined;
}

function log(context: PluginContext, diagnostics: Diagnostic[], { root, printsFrames }: RollupBuild): void {
  const toLog = ({ message, file, line, column, frame }: Diagnostic): RollupLog => ({
    message: `${file}:${line}:${column}: ${message}`,
    loc: { file: resolvePath(root, file), line, column: column - 1 },
    frame,
  });
  for (const warning of diagnostics.filter(({ severity }) => severity === 'warning')) {
    context.warn(printsFrames ? toLog(warning) : formatDiagnostic(warning));
  }
  const [first, ...others] = diagnostics.filter(({ severity }) => severity === 'error');
  if (!first) return;
  // Only one error can be thrown, so it speaks for all.
  const error = toLog(first);
  context.error({ ...error, message: [error.message, ...others.map(formatDiagnostic)].join('\n') });
}
