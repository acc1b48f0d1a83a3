import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transform } from 'unplugin-stringified/transform';
import { describe, expect, test } from 'vitest';
import { messages } from '../fixtures/messages.js';
import { buildPage, pageProject } from '../support/page.js';
import { PACKAGE_ROOT } from '../support/project.js';

const read = (path) => readFileSync(join(PACKAGE_ROOT, path), 'utf8');

/** The messages about each of a program's own files. */
async function diagnosticsOf(program, strict) {
  const { root, sources } = pageProject(program);
  const diagnostics = [];
  for (const [file, source] of Object.entries(sources)) {
    const compiling = transform(source, file, { ...program.options, strict }, { root });
    diagnostics.push(
      ...(await compiling.then(
        (result) => result?.warnings ?? [],
        (error) => error.diagnostics,
      )),
    );
  }
  return diagnostics;
}

describe.each(messages)('$kind: $says', ({ kind, level, says, count = 1, fixed, ...program }) => {
  test(`is a ${level}`, async () => {
    for (const strict of [false, true]) {
      const fails = level === 'error' || (strict && level === 'warning');
      const found = await diagnosticsOf(program, strict);
      const expected = { kind, severity: fails ? 'error' : 'warning', message: expect.stringContaining(says) };
      expect(found).toMatchObject(Array(count).fill(expected));
    }
  });

  test('has advice that works', { tags: ['slow'] }, async () => {
    const { messages: left, print } = await buildPage({ ...program, ...fixed });
    expect(left).toEqual([]);
    expect(await print()).toBe('1');
  });
});

test('the messages, word for word', async () => {
  const entries = [];
  for (const { kind, says, ...program } of messages) {
    const found = await diagnosticsOf(program, false);
    const lines = found.map(({ file, line, severity, message }) => `${file}:${line} ${severity}: ${message}`);
    entries.push([`=== ${kind}: ${says}`, ...lines, ''].join('\n'));
  }
  await expect(entries.join('\n')).toMatchFileSnapshot('../fixtures/messages.snapshot.txt');
});

test('each kind has a heading in the docs, and a program here', () => {
  const types = ['notes', 'refusals'].map((file) => /Kind =([^;]*)/.exec(read(`src/compiler/messages/${file}.ts`))[1]);
  const kinds = types
    .join()
    .match(/(?<=')[\w-]+(?=')/g)
    .toSorted();
  expect(
    read('docs/messages.md')
      .match(/(?<=^### ).*/gm)
      .toSorted(),
  ).toEqual(kinds);
  expect([...new Set(messages.map(({ kind }) => kind))].toSorted()).toEqual(kinds);
});
