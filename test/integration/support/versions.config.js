// Runs the tests of test/bundlers with another release of one bundler. SWAP is `name=the alias it is installed under`.
import { fileURLToPath } from 'node:url';
import { mergeConfig } from 'vitest/config';
import base from '../../../vitest.config.js';

const [name, alias] = process.env.SWAP.split('=');
const replacement = fileURLToPath(import.meta.resolve(alias));

export default mergeConfig(base, {
  root: fileURLToPath(new URL('../../..', import.meta.url)),
  resolve: { alias: [{ find: new RegExp(`^${name}$`), replacement }] },
});
