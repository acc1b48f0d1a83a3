import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printedBy, runWorker } from './processes.js';
import { createProject } from './project.js';
import { inTurns } from './turns.js';

/** Text that is in a bundle only if the runtime's writer is. */
const WRITER_MESSAGE = 'Cannot serialize';

/**
 * Builds an app with no plugin (`none`), with ours, with `unplugin-macros` if a `macroApp` is given, and with the
 * `released` build in that folder. Returns the median `{ ms, buildMs, bytes }` of each. Every bundle must print what the app
 * prints unbundled, or what it says that it `prints` where that needs the plugin.
 */
export function coldBuilds(rounds, app, { macroApp, released } = {}) {
  const root = createProject(app.files);
  const roots = { none: root, ours: root };
  if (macroApp) roots.macros = createProject(macroApp.files);
  if (released) roots.released = createProject(app.files, released);
  const unbundled = printedBy(['main.js'], root);

  return inTurns(rounds, Object.keys(roots), (plugin) => {
    const { folded, ...figures } = runWorker('vite-build', [plugin, released ?? ''], roots[plugin]);
    const bundle = join(roots[plugin], 'dist/main.js');
    const expected = plugin === 'none' ? unbundled : (app.prints ?? unbundled);
    assert.ok(printedBy([bundle]) === expected, `The bundle of "${plugin}" prints something else`);
    const hasWriter = readFileSync(bundle, 'utf8').includes(WRITER_MESSAGE);
    assert.equal(hasWriter, plugin === 'none', `Whether the bundle of "${plugin}" holds the writer`);
    if (plugin === 'ours' || plugin === 'released') assert.equal(folded, app.sites, 'The number of folded sites');
    return figures;
  });
}
