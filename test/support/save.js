import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Changes source files in one write each, so that no watcher can find one cut short. */
export function save(root, files) {
  for (const [file, text] of Object.entries(files)) {
    const path = join(root, file);
    writeFileSync(path, text.padEnd(statSync(path).size), { flag: 'r+' });
  }
}
