import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { describe, it } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'chromium.exe'];
const MISSING = process.env.CHROMIUM_PATH
  ? `CHROMIUM_PATH is ${process.env.CHROMIUM_PATH}, which is not an executable file`
  : 'no Chromium is on PATH, and CHROMIUM_PATH is not set';

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
const candidates = process.env.CHROMIUM_PATH
  ? [process.env.CHROMIUM_PATH]
  : folders.flatMap((folder) => NAMES.map((name) => join(folder, name)));

/** The Chromium that CHROMIUM_PATH names, or else the one on PATH. Undefined where there is none. */
export const chromiumPath = candidates.find(isExecutable);

/** `describe` for tests that need Chromium. Without one they are skipped with a reason, but fail in CI. */
export function describeInBrowser(name, define) {
  if (chromiumPath) return describe(name, define);
  if (process.env.CI) {
    return describe(name, () =>
      it('has a browser to run in', () => {
        throw new Error(`Browser tests never skip in CI, but ${MISSING}.`);
      }),
    );
  }
  // Vitest hides the console of a file in which every test is skipped.
  process.stderr.write(`Skipping "${name}": ${MISSING}.\n`);
  return describe.skip(`${name} (skipped: ${MISSING})`, define);
}

/** A headless Playwright browser, which the caller closes. */
export function launchBrowser() {
  if (!chromiumPath) throw new Error(`Cannot launch a browser: ${MISSING}.`);
  return chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu', '--disable-quic'] });
}
