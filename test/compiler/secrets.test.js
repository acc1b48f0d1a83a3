import { join } from 'node:path';
import { transform } from 'unplugin-stringified/transform';
import { describe, expect, test } from 'vitest';
import { harmless, kept, KEY, named, parsed, plain, published, quiet } from '../fixtures/secrets.js';
import { buildPage, pageProject } from '../support/page.js';
import { link } from '../support/project.js';

/** Compiles a program's entry, under `strict`. `said` is all that a log or a report could show. */
async function compile({ entry = 'main.js', options, ...program }) {
  const { root, sources } = pageProject({ entry, ...program });
  link(root, 'zod');
  const resolve = async (specifier, importer) => {
    if (specifier.startsWith('.'))
      return join(importer, '..', /\.\w+$/.test(specifier) ? specifier : `${specifier}.ts`);
    const file = specifier === 'zod/mini' ? 'index.js' : 'i.js';
    return specifier.includes(':') ? undefined : join(root, 'node_modules', specifier, file);
  };
  const run = (strict) => transform(sources[entry], entry, { ...options, strict }, { root, resolve });
  const { sites, warnings } = await run(false);
  return { sites, warnings, said: JSON.stringify([warnings, sites]), strictly: () => run(true) };
}

const kindsOf = (warnings) => warnings.map(({ kind }) => kind);

describe('a secret that ships', () => {
  test.each(plain)('fails `strict`, and is not shown: $name', async ({ secret, ...program }) => {
    const { warnings, said, strictly } = await compile(program);
    expect(kindsOf(warnings)).toContain('secret');
    expect(said).not.toContain(secret);
    const error = await strictly().catch((thrown) => thrown);
    expect(error.message).toContain('holds a credential');
    expect(error.message).not.toContain(secret);
  });

  test.each(named)('gets a notice, and is not shown: $name', async ({ secret, ...program }) => {
    const { warnings, said, strictly } = await compile(program);
    expect(kindsOf(warnings)).toContain('secret');
    expect(said).not.toContain(secret);
    expect(kindsOf((await strictly()).warnings)).toContain('secret');
  });

  test.each(published)('is found: $name', async ({ secret, ...program }) => {
    const { warnings, said } = await compile(program);
    expect(kindsOf(warnings)).toContain('secret');
    expect(said).not.toContain(secret);
  });

  test("is in a bundler's warning, by its name and place", async () => {
    const files = { 'keys.json': `{\n"signingKey": "${KEY}"\n}` };
    const { messages } = await buildPage({ files, code: `import keys from './keys.json'; script((k) => keys[k])` });
    expect(messages).toEqual([expect.stringMatching(/`keys\.signingKey` looks like a secret.*before its import/)]);
  });
});

test.each(kept)('a secret stays behind, in silence: $name', async ({ secret, ...program }) => {
  const { messages, print } = await buildPage(program);
  expect(messages).toEqual([]);
  expect((await print()).replaceAll('\\u002F', '/')).not.toContain(secret);
});

test.each(parsed)('only the member that is read ships: $name', async (program) => {
  const { sites, warnings } = await compile(program);
  expect(warnings).toEqual([]);
  expect(sites).toMatchObject([{ outcome: 'folded', carried: ['config.port'] }]);
});

test.each(quiet)('no message for $name', async (program) => {
  expect((await compile(program)).warnings).toEqual([]);
});

test('no message for what only resembles a secret, as value or as code', async () => {
  const objects = harmless.map((member) => `{ ${member} }`).join(',\n');
  const { warnings } = await compile({ code: `const all = [${objects}]; script(() => [all, ${objects}])` });
  expect(warnings.map(({ message, line }) => `${line}: ${message}`)).toEqual([]);
});

describe('the frame of another message hides', () => {
  const OTHER = 'script(() => undeclared)';

  test.each([
    ['a secret that ships', `const it = { apiKey: '${KEY}' }; script((k) => it[k]); ${OTHER}`],
    ['one that is put together', `const it = 'redis://:' + '${KEY}' + '@db'; script(() => it); ${OTHER}`],
    ['one that stays behind', `const apiKey = process.env.KEY ?? '${KEY}'; ${OTHER}`],
    ['one on the next line', `${OTHER}\nconst it = { "password": "${KEY}" }`],
    ['a URL in a comment', `${OTHER} // redis://:${KEY}@db`],
    [
      'the end of a private key',
      `const pem = \`-----BEGIN PRIVATE KEY-----\nAAAAAAAA\n${KEY}\n-----END PRIVATE KEY-----\`; ${OTHER}`,
    ],
  ])('%s', async (_, code) => {
    const { warnings, said } = await compile({ code });
    expect(kindsOf(warnings).filter((kind) => kind !== 'secret')).toHaveLength(1);
    expect(said).not.toContain(KEY);
  });

  test('no other string', async () => {
    const { warnings } = await compile({ code: `const title = 'Shopping'; ${OTHER}` });
    expect(warnings[0].lineText).toContain(`'Shopping'`);
  });
});

test.each([
  ['a message', `/* @static */ serialize(JSON.parse('redis://:${KEY}@db'))`],
  ['the reason in the report', `serialize((() => { throw new Error('cannot reach redis://:${KEY}@db') })())`],
  ['the carried names in the report', `const roles = { ghp_${KEY}: 'admin' }; script(() => roles.ghp_${KEY})`],
])('a credential is not quoted in %s', async (_, code) => {
  const said = await compile({ code }).then(
    (result) => result.said,
    (error) => error.message,
  );
  expect(said).toContain('main.js');
  expect(said).not.toContain(KEY);
});
