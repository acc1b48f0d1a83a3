import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect } from 'vitest';

/** Calls that read `SIZE` from a server module. Each gives a script whose value is 25. */
const CALLS = {
  folded: 'serialize(SIZE)',
  carried: '`(${serialize(() => SIZE)})()`',
  pinned: '`(${serialize({ now: Date.now(), size: () => SIZE })}).size()`',
  script: 'script((extra) => SIZE + extra, Math.min(0, Date.now()))',
};

const PAGES = Object.entries(CALLS).flatMap(([kind, call]) =>
  ['js', 'ts'].map((language) => ({
    name: `${kind}-${language}`,
    call,
    language,
    word: `planted-${kind}-${language}`,
  })),
);

/**
 * A page for each call, in JavaScript and in TypeScript, and for each a server module with a word planted in it.
 * `render` gives a page's source after its imports; only the code that the framework keeps on the server makes the call.
 */
export function pagesWithServerModules(folder, render) {
  const filesOf = ({ name, call, language, word }) => [
    [
      join(folder, `${name}.${language}x`),
      `import { ${call.startsWith('script') ? 'script' : 'serialize'} } from 'unplugin-stringified';
      import { SIZE } from '../db/${name}';
      ${render(call, language === 'ts')}`,
    ],
    // With an effect, so that a bundler keeps all of it wherever it is imported.
    [join(folder, `../db/${name}.${language}`), `export const SIZE = 25; console.debug('${word}');`],
  ];
  return Object.fromEntries(PAGES.flatMap(filesOf));
}

function plantedWordsIn(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const text = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8')).join();
  return PAGES.map(({ word }) => word).filter((word) => text.includes(word));
}

/** Every server module is in the server's build, where it runs as it does without the plugin, and none is in the client's. */
export function expectServerModulesToStay(client, server) {
  expect(plantedWordsIn(client)).toEqual([]);
  expect(plantedWordsIn(server)).toEqual(PAGES.map(({ word }) => word));
}

/** Each page has its script in the attribute `data-script`. */
export async function expectPagesToWork(url) {
  for (const { name } of PAGES) {
    const [, encoded] = /data-script="(.*?)"/.exec(await (await fetch(`${url}/${name}`)).text());
    const text = Buffer.from(encoded, 'base64').toString();
    expect([name, runInNewContext(text)]).toEqual([name, 25]);
  }
}
