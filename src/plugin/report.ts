// Delivers the report to a file or a function.
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { Site } from '../compiler/compile.ts';
import type { Options } from './options.ts';

/** Hands the sites to the `report` option, in an order that no bundler's scheduling affects. */
export async function deliverReport(report: Options['report'], root: string, found: Iterable<Site>): Promise<void> {
  if (!report) return;
  // One file can be compiled several times: for the server and the client, or under several queries.
  const distinct = new Map(Array.from(found, (site) => [`${site.file}:${site.line}:${site.column}`, site]));
  const sites = [...distinct.values()].sort(
    (a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column,
  );
  if (typeof report === 'function') return void (await report(sites));
  const path = resolve(root, report);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, `${JSON.stringify(sites, null, 2)}\n`);
}
