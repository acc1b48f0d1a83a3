// Checks that a host is recent enough.
import { PACKAGE } from '../compiler/sites/formats.ts';

/** The oldest release of each bundler whose hooks tell us all that a correct fold needs. */
const OLDEST = { Vite: '5.0', Rollup: '3.0', webpack: '5.90', Rspack: '1.0', esbuild: '0.17' };

/** Compares by the numbers, so a prerelease counts as its release. */
export function isAtLeast(version: string, oldest: string): boolean {
  const parts = version.split('.').map((part) => parseInt(part));
  const differences = oldest.split('.').map((part, index) => (parts[index] ?? 0) - Number(part));
  return (differences.find((difference) => difference !== 0) ?? 0) >= 0;
}

/** Stops a build with a bundler that is too old, before it fails in some other way or gives stale text. */
export function requireVersion(bundler: keyof typeof OLDEST, version?: string): void {
  if (isAtLeast(version ?? '0', OLDEST[bundler])) return;
  throw new Error(
    `[${PACKAGE}] The plugin needs ${bundler} ${OLDEST[bundler]} or later, and this is ${version ?? 'older'}. Upgrade ${bundler}, or remove the plugin: the runtime works without it.`,
  );
}
