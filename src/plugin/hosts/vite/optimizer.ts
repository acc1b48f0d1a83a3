// Tells Vite's dependency optimizer about our runtime and the packages that it replaces.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { PluginBuild } from 'esbuild';
import type { DepOptimizationOptions, ResolvedConfig } from 'vite';
import { fileOf, isInstalled } from '../../../compiler/modules/paths.ts';
import { PACKAGE, REPLACED } from '../../../compiler/sites/formats.ts';
import { REPLACED_PATTERN, replacementFor, STAND_INS } from '../../replacements.ts';

interface Situation {
  root: string;
  replace: boolean;
  isClient: boolean;
  /** Vite 8 pre-bundles with Rolldown, and earlier releases with esbuild. */
  hasRolldown: boolean;
}

/** What one environment's dependency optimizer must be told, given what the user has told it. */
export function optimizerOptions(given: DepOptimizationOptions, situation: Situation): DepOptimizationOptions {
  const { root, replace, isClient, hasRolldown } = situation;
  // Naming a dependency would switch on an optimizer that is off.
  const isOn = Boolean(given.include?.length) || !(given.noDiscovery ?? !isClient);
  if (!isOn) return {};
  const replacer = !replace ? {} : hasRolldown ? inRolldown() : inEsbuild();
  // The scanner cannot see the imports that we write, and finding one late reloads the page. All entries go the same
  // way, pre-bundled together or served as they are, so that they share their state.
  if (given.exclude?.includes(PACKAGE) || !isInstalledIn(root)) return { exclude: [PACKAGE], ...replacer };
  return { include: [PACKAGE, `${PACKAGE}/csp`, ...STAND_INS], ...replacer };
}

/** Left to Node, the originals would load, and our entries would load a second time beside their stand-ins. */
export const NOT_EXTERNAL = [...REPLACED.keys(), PACKAGE];

/** Vite 5 has no environments to configure, and says that only once its configuration is resolved. */
export function configureVite5({ root, optimizeDeps, ssr }: ResolvedConfig, replace: boolean): void {
  for (const given of [optimizeDeps, ssr.optimizeDeps]) {
    const situation = { root, replace, isClient: given === optimizeDeps, hasRolldown: false };
    const { include = [], exclude = [], esbuildOptions } = optimizerOptions(given, situation);
    given.include = [...(given.include ?? []), ...include];
    given.exclude = [...(given.exclude ?? []), ...exclude];
    if (!esbuildOptions) continue;
    const plugins = [...(given.esbuildOptions?.plugins ?? []), ...esbuildOptions.plugins!];
    given.esbuildOptions = { ...given.esbuildOptions, plugins };
  }
  if (replace && ssr.noExternal !== true) ssr.noExternal = [...[ssr.noExternal ?? []].flat(), ...NOT_EXTERNAL];
}

/** Not where it is linked, which Vite treats as source, nor where only another package can see it. */
function isInstalledIn(root: string): boolean {
  const require = createRequire(resolve(root, 'package.json'));
  try {
    return isInstalled(fileOf(require.resolve(`${PACKAGE}/package.json`)));
  } catch {
    return false;
  }
}

function inRolldown(): DepOptimizationOptions {
  const handler = (id: string, _: unknown, { kind }: { kind?: string }): string =>
    replacementFor(id, kind === 'require-call');
  return {
    rolldownOptions: { plugins: [{ name: PACKAGE, resolveId: { filter: { id: REPLACED_PATTERN }, handler } }] },
  };
}

function inEsbuild(): DepOptimizationOptions {
  const setup = (build: PluginBuild): void =>
    build.onResolve({ filter: REPLACED_PATTERN }, ({ path, kind }) => ({
      path: replacementFor(path, kind === 'require-call'),
    }));
  return { esbuildOptions: { plugins: [{ name: PACKAGE, setup }] } };
}
