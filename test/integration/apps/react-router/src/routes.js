import { readdirSync } from 'node:fs';

/** A route for each file in pages/, to which a test can add. */
const pages = readdirSync('src/pages').map((file) => ({
  path: file === 'index.tsx' ? '' : file.replace(/\.\w+$/, ''),
  file: `pages/${file}`,
}));

export default [...pages, { path: 'api/script', file: 'script.ts' }];
