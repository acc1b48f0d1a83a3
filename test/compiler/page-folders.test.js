import { expect, test } from 'vitest';
import { buildFolder, programs, snapshotOf } from '../support/page-folders.js';

/** The names of handlers: generated ones, and those that the programs choose. */
const HANDLER_NAME = /^(_\$H|my)/;

test.each(programs.map((program) => [program.id, program]))('%s', async (_, program) => {
  const { sites, messages, run } = await buildFolder(program);
  expect.soft(messages).toEqual([]);

  const { printed, texts, addedGlobals } = await run();
  expect.soft(printed).toBe(program.prints);
  expect.soft(texts.join('\n')).not.toContain('hunter2');
  expect.soft(addedGlobals.filter((name) => !HANDLER_NAME.test(name))).toEqual(program.addsGlobals ?? []);
  await expect(snapshotOf({ texts, sites, messages })).toMatchFileSnapshot(program.snapshot);
});
