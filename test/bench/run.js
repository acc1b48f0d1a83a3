// Prints the benchmark as Markdown: every section, or those named as arguments. It measures `dist`.
import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { fileURLToPath } from 'node:url';
import { version as viteVersion } from 'vite';

const SECTIONS = [
  'build',
  'dev',
  'growth',
  'libraries',
  'shared-helpers',
  'request',
  'serialize',
  'data-growth',
  's14e',
  'json',
  'size',
];

const names = process.argv.length > 2 ? process.argv.slice(2) : SECTIONS;
const unknown = names.find((name) => !SECTIONS.includes(name));
if (unknown) {
  console.error(`There is no section "${unknown}". The sections are: ${SECTIONS.join(', ')}.`);
  process.exit(2);
}

const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
const hardware = `${cpus()[0]?.model.trim() ?? process.arch}, ${availableParallelism()} cores, ${memory}, ${type()}`;
console.log(`Measured on ${hardware}, with Node ${process.versions.node} and Vite ${viteVersion}.\n`);

// A process for each, so that none inherits another's heap, optimised code or patched prototypes.
for (const name of names) {
  const file = fileURLToPath(new URL(`sections/${name}.js`, import.meta.url));
  try {
    execFileSync(process.execPath, ['--expose-gc', file], { stdio: 'inherit' });
  } catch {
    console.error(`The section "${name}" failed.`);
    process.exitCode = 1;
  }
}
