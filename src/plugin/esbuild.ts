import { readFile } from 'node:fs/promises';
import { basename, dirname, extname, resolve as resolvePath } from 'node:path';
import type { Loader, OnLoadArgs, OnLoadResult, PartialMessage, PluginBuild } from 'esbuild';
import type { Site } from '../compiler/compile.ts';
import type { Diagnostic } from '../compiler/messages/diagnostics.ts';
import { SCRIPT } from '../compiler/modules/paths.ts';
import { mentionPattern, PACKAGE } from '../compiler/sites/formats.ts';
import type { Settings } from './options.ts';
import { entryFor, REDIRECTED_PATTERN, replacementFor } from './replacements.ts';
import { deliverReport } from './report.ts';
import { Session } from './session.ts';

/**
 * esbuild has no transform step, and the first plugin to load a file is the only one. So a file is only claimed when
 * there is something to say about it, and components are left to the plugins that compile them.
 */
export function setUpEsbuild(settings: Settings, build: PluginBuild): void {
  const { absWorkingDir: root = process.cwd(), loader: loaders = {} } = build.initialOptions;
  const mention = mentionPattern(settings.replace);
  let session = new Session(settings, root);
  let sites: Site[] = [];

  async function resolve(specifier: string, importer: string): Promise<string | undefined> {
    const options = {
      importer: resolvePath(importer),
      resolveDir: dirname(importer),
      kind: 'import-statement',
    } as const;
    const { path, suffix, namespace, external, errors } = await build.resolve(specifier, {
      ...options,
      namespace: 'file',
    });
    if (external || errors.length > 0) return undefined;
    if (namespace !== 'file') return `\0${path}`;
    // A loader such as `text` makes something else of the file.
    return /^(|[jt]sx?|json)$/.test(loaders[extname(path)] ?? '') ? path + suffix : `${path}?asset`;
  }

  async function load({ path, suffix, with: attributes }: OnLoadArgs): Promise<OnLoadResult | undefined> {
    const extension = extname(path);
    const loader = loaders[extension] ?? (extension.replace(/^\.[cm]?/, '') as Loader);
    if (!/^[jt]sx?$/.test(loader) || attributes?.type || !session.handles(path + suffix)) return undefined;
    const code = await readFile(path, 'utf8').catch(() => '');
    if (!mention.test(code)) return undefined;

    const { output, diagnostics, watched, sites: found } = await session.compile(code, path, resolve);
    sites.push(...found);
    if (!output && diagnostics.length === 0 && watched.length === 0) return undefined;
    const messages = (severity: Diagnostic['severity']): PartialMessage[] =>
      diagnostics.filter((diagnostic) => diagnostic.severity === severity).map(toMessage);
    const map = output && Object.assign(output.map(), { sources: [encodeURIComponent(basename(path))] });
    return {
      contents: output ? `${output.code}\n//# sourceMappingURL=${map!.toUrl()}` : code,
      loader,
      resolveDir: dirname(path),
      warnings: messages('warning'),
      errors: messages('error'),
      watchFiles: watched.map((file) => resolvePath(file)),
    };
  }

  build.onStart(() => {
    session = new Session(settings, root);
    sites = [];
  });
  build.onLoad({ filter: SCRIPT, namespace: 'file' }, load);
  build.onEnd(({ errors }) => (errors.length > 0 ? undefined : deliverReport(settings.report, root, sites)));
  if (settings.replace) {
    build.onResolve({ filter: REDIRECTED_PATTERN }, async ({ path, kind, pluginData }) => {
      if (pluginData === PACKAGE) return undefined;
      // The project's own way to our entry keeps one copy of its state, also where that is external.
      const entry = await build.resolve(entryFor(path), { kind, resolveDir: root, pluginData: PACKAGE });
      const file = entry.errors.length > 0 ? replacementFor(path, kind === 'require-call') : entry.path;
      return { path: file, external: entry.external, sideEffects: false };
    });
  }
}

/** esbuild draws its own frame from the line, and counts columns in bytes from 0. */
function toMessage({ message, file, line, column, lineText }: Diagnostic): PartialMessage {
  return {
    text: message,
    location: { file, line, column: Buffer.byteLength(lineText.slice(0, column - 1)), lineText },
  };
}
