import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { USES } from '../fixtures/libraries.js';
import { addLibraries, compareWithRolldown, FORMS } from '../support/libraries.js';
import { link, PACKAGE_ROOT, writeFiles } from '../support/project.js';

describe.each(FORMS)('a library as %s', { tags: ['slow'] }, (form) => {
  let root;
  beforeAll(() => {
    root = realpathSync(mkdtempSync(join(tmpdir(), 'stringified-')));
    writeFiles(root, { 'package.json': '{ "name": "app", "type": "module" }' });
    link(root, 'unplugin-stringified', PACKAGE_ROOT);
    addLibraries(root, form);
    return () => rmSync(root, { recursive: true, force: true });
  });

  test.each(Object.keys(USES))("%s is right, quiet, and at most twice the size of Rolldown's", async (use) => {
    const { live, rolldown, ours } = await compareWithRolldown(root, use);
    expect(rolldown.result, "Rolldown's result").toBe(live);
    expect.soft(ours.result).toBe(live);
    expect.soft(ours.messages).toEqual([]);
    expect.soft(ours.bytes).toBeLessThanOrEqual(2 * rolldown.bytes);
  });
});
