import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createApp, freePort, node } from './support/app.js';

const MONGOD = process.env.MONGOD_PATH ?? 'mongod';

test('a portable function picks the right documents in MongoDB’s $where and $function', async ({ skip }) => {
  skip(
    !process.env.MONGOD_PATH && spawnSync(MONGOD, ['--version']).status !== 0,
    'needs mongod on PATH, or MONGOD_PATH',
  );
  const port = await freePort();
  const root = createApp([], {
    'rules.js': `const LIMITS = { book: 10, pen: 2 };
      export const isDear = (kind, price) => price > LIMITS[kind];`,
    'main.js': `import { MongoClient } from 'mongodb';
      import { portable } from 'unplugin-stringified';
      import { isDear } from './rules.js';

      const client = new MongoClient('mongodb://127.0.0.1:${port}', { serializeFunctions: true });
      const items = client.db('shop').collection('items');
      await items.insertMany([['book', 5], ['book', 15], ['pen', 5], ['pen', 1]].map(([kind, price], _id) => ({ _id, kind, price })));
      const where = portable(function () { return isDear(this.kind, this.price); });
      const body = String(portable((kind, price) => isDear(kind, price)));
      const filters = [{ $where: where }, { $where: String(where) }, { $expr: { $function: { body, args: ['$kind', '$price'], lang: 'js' } } }];
      for (const filter of filters) console.log(String(await items.distinct('_id', filter)));
      await client.close();`,
  });
  const data = join(root, 'data');
  mkdirSync(data);
  const args = ['--dbpath', data, '--bind_ip', '127.0.0.1', '--port', port, '--nounixsocket'];
  const server = spawn(MONGOD, args, { stdio: 'ignore' });
  await once(server, 'spawn');
  const exited = once(server, 'exit');
  onTestFinished(async () => {
    server.kill('SIGKILL');
    await exited;
  });
  // The driver waits for the server.
  expect(await node(root, '--import', 'unplugin-stringified/register', 'main.js')).toBe('1,2\n'.repeat(3));
});
