// Appends a source map to compiled code, for hosts that take no other.
import { readFile } from 'node:fs/promises';
import { basename, dirname, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { SourceMapInput } from '@jridgewell/remapping';
import type { Result } from './session.ts';

/** Only as a file's last comment, so not in a string that holds such a line. */
const MAP_COMMENT = /\/[/*][#@] sourceMappingURL=([^\s'"`*]+)\s*(\*\/\s*)?$/;

/**
 * Compiled code with its map in a comment, as esbuild takes it. Where the file names a map of its own, as another
 * compiler's output does, the new one leads through it. `files` holds that map's path.
 */
export async function withInlineMap(
  path: string,
  source: string,
  output: NonNullable<Result['output']>,
): Promise<{ code: string; files: string[] }> {
  let map: object = { ...output.map(), sources: [encodeURIComponent(basename(path))] };
  const url = MAP_COMMENT.exec(source.slice(source.lastIndexOf('sourceMappingURL=') - 4))?.[1];
  const files: string[] = [];
  try {
    if (url?.startsWith('data:')) map = await chain(map, decodeDataUrl(url), '');
    else if (url) {
      files.push(fileURLToPath(new URL(url, pathToFileURL(path))));
      map = await chain(map, await readFile(files[0], 'utf8'), relative(dirname(path), files[0]));
    }
  } catch {
    // esbuild builds a file whose map is missing or broken, and maps it to itself.
  }
  const data = Buffer.from(JSON.stringify(map)).toString('base64');
  return { code: `${output.code}\n//# sourceMappingURL=data:application/json;base64,${data}`, files };
}

function decodeDataUrl(url: string): string {
  const [, header, data] = /^([^,]*),(.*)$/.exec(url)!;
  return header.endsWith(';base64') ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
}

/** The sources of the earlier map are relative to `place`, where it lies. */
async function chain(map: object, earlier: string, place: string): Promise<object> {
  const { default: remapping } = await import('@jridgewell/remapping');
  return remapping(map as SourceMapInput, (_, context) => {
    if (context.depth > 1) return null;
    if (place) context.source = place.replaceAll('\\', '/');
    return earlier;
  });
}
