import { PACKAGE } from '../compiler/sites/formats.ts';

/** The oldest release of each bundler whose hooks tell us all that a correct fold needs. */
const OLDEST = { Vite: '5.0', Rollup: '3.0', webpack: '5.90', Rspack: '1.0', esbuild: '0.17' };

/** Stops a build with a bundler that is too old, before it fails in some other way or gives stale text. */
export function requireVersion(bundler: keyof typeof OLDEST, version?: string): void {
  const [major, minor = 0] = (version ?? '0').split('.').map((part) => parseInt(part));
  const [oldestMajor, oldestMinor] = OLDEST[bundler].split('.').map(Number);
  if (major > oldestMajor || (major === oldestMajor && minor >= oldestMinor)) return;
  throw new Error(
    `[${PACKAGE}] The plugin needs ${bundler} ${OLDEST[bundler]} or later, and this is ${version ?? 'older'}. Upgrade ${bundler}, or remove the plugin: the runtime works without it.`,
  );
}
