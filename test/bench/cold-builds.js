import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printedBy, runWorker } from './processes.js';
import { createProject } from './project.js';
import { inTurns } from './turns.js';

/** Text that is in a bundle only if the runtime's writer is. */
const WRITER_MESSAGE = 'Cannot serialize';

/**
 * Builds an app with no plugin (`none`), with ours, and with `unplugin-macros` if a version for it is given.
 * Returns the median `{ ms, bytes }` of each. Every bundle must print what the app prints unbundled.
 */
export function coldBuilds(rounds, app, macroApp) {
  const root = createProject(app.files);
  const roots = { none: root, ours: root, ...(macroApp && { macros: createProject(macroApp.files) }) };
  const expected = printedBy(['main.js'], root);

  return inTurns(rounds, Object.keys(roots), (plugin) => {
    const { ms, bytes, folded } = runWorker('vite-build', [plugin], roots[plugin]);
    const bundle = join(roots[plugin], 'dist/main.js');
    assert.ok(printedBy([bundle]) === expected, `The bundle of "${plugin}" prints something else`);
    const hasWriter = readFileSync(bundle, 'utf8').includes(WRITER_MESSAGE);
    assert.equal(hasWriter, plugin === 'none', `Whether the bundle of "${plugin}" holds the writer`);
    if (plugin === 'ours') assert.equal(folded, app.sites, 'The number of folded sites');
    return { ms, bytes };
  });
}
