import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import * as esbuild from 'esbuild';
import unplugin from 'unplugin-stringified/unplugin';

/** What a production build does to function text. */
export const HOSTILE = { keepNames: true, target: 'es2016', minify: true };

const ESBUILD_LOADER = fileURLToPath(new URL('esbuild-loader.cjs', import.meta.url));
const isBuiltIn = (id) => id.startsWith('node:');

/** Stands where a project has a TypeScript plugin or a minifier. */
const compileWithEsbuild = (hostile, define) => ({
  name: 'esbuild',
  async transform(code, id) {
    const loader = /\.[cm]?([jt]sx?|json)$/.exec(id)?.[1];
    if (!loader || id.startsWith('\0') || (loader === 'js' && !hostile && !define)) return null;
    return esbuild.transform(code, {
      loader,
      sourcefile: id,
      sourcemap: true,
      format: 'esm',
      define,
      ...(hostile && HOSTILE),
    });
  },
});

const resolveWithNode = (alias = {}) => ({
  name: 'resolve',
  resolveId(id, importer) {
    for (const [from, to] of Object.entries(alias)) if (id.startsWith(from)) return to + id.slice(from.length);
    if (!id.startsWith('unplugin-stringified')) return null;
    return {
      id: createRequire(importer)
        .resolve(id)
        .replace(/\.cjs$/, '.js'),
      moduleSideEffects: false,
    };
  },
});

/** Rollup defines no names itself, so `define` goes to the plugin's option and to esbuild's transform. */
export function rollupConfig(
  { root, entry, out = 'out', options, hostile, alias, define, external = [], hasRequire },
  warnings = [],
) {
  const resolvers = hasRequire
    ? [nodeResolve(), commonjs()]
    : [
        resolveWithNode(alias),
        nodeResolve({ extensions: ['.ts', '.tsx', '.mjs', '.js', '.json'] }),
        commonjs({ include: [/node_modules/, /\.cjs$/] }),
      ];
  const settings = options && define ? { ...options, define: { ...define, ...options.define } } : options;
  return {
    input: join(root, entry),
    external: (id) => isBuiltIn(id) || external.includes(id),
    // Listed last, to show that it still sees the source first.
    plugins: [...resolvers, compileWithEsbuild(hostile, define), settings && unplugin.rollup(settings)],
    onwarn: ({ plugin, message, frame = '' }) => plugin && warnings.push(`${message}\n${frame}`),
    output: { file: join(root, out, 'main.mjs'), sourcemap: true, inlineDynamicImports: true },
  };
}

export function esbuildConfig({ root, entry, out = 'out', options, hostile, alias, define, external }) {
  return {
    ...{ absWorkingDir: root, entryPoints: [entry], outfile: `${out}/main.mjs`, bundle: true, sourcemap: true },
    ...{ platform: 'node', format: 'esm', logLevel: 'silent', alias, define, external, ...(hostile && HOSTILE) },
    // For that target, esbuild 0.24 rejects a BigInt literal.
    supported: { bigint: true },
    plugins: options ? [unplugin.esbuild(options)] : [],
  };
}

export function webpackConfig(
  { root, entry, out = 'out', options, hostile, alias, define, external = [] },
  bundler = 'webpack',
) {
  return {
    ...{ context: root, entry: `./${entry}`, mode: 'production', target: 'node20', devtool: 'source-map' },
    output: {
      path: join(root, out),
      filename: 'main.cjs',
      devtoolModuleFilenameTemplate: '[absolute-resource-path]',
    },
    optimization: { minimize: false },
    resolve: { alias, extensions: ['.ts', '.tsx', '.js', '.json'] },
    externals: external.map((name) => ({ [name]: `commonjs ${name}` })),
    module: {
      rules: [
        {
          test: hostile ? /\.[cm]?[jt]sx?$/ : /\.([cm]?ts|[jt]sx)$/,
          loader: ESBUILD_LOADER,
          options: hostile ? HOSTILE : {},
        },
      ],
    },
    plugins: [
      define && { apply: (compiler) => new compiler.webpack.DefinePlugin(define).apply(compiler) },
      options && unplugin[bundler](options),
    ].filter(Boolean),
  };
}

/** Adjusts a webpack or Rspack configuration to keep a cache in the project's folder. */
export function persistentCache(config, { rspackVersion }) {
  const directory = join(config.context, 'cache');
  const persistent = { type: 'persistent', storage: { type: 'filesystem', directory } };
  config.cache = rspackVersion ? persistent : { type: 'filesystem', cacheDirectory: directory };
  if (rspackVersion?.startsWith('1.')) Object.assign(config, { cache: true, experiments: { cache: persistent } });
}

/** Runs a webpack or Rspack configuration once, and returns its warnings. */
export async function runCompiler(createCompiler, config) {
  const compiler = createCompiler(config);
  const stats = await new Promise((resolve, reject) =>
    compiler.run((error, result) => (error ? reject(error) : resolve(result))),
  );
  const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
  await new Promise((resolve) => compiler.close(resolve));
  if (errors.length > 0) throw new Error(errors.map(({ message }) => message).join('\n'));
  return warnings.map(({ message }) => message);
}

export function viteConfig({ root, entry, out = 'out', options, hostile, alias, define, external = [] }) {
  return {
    // Else Vite 5.0 goes on looking for a configuration after a failed build's folder is removed.
    css: { postcss: {} },
    ...{ root, configFile: false, logLevel: 'silent', define, resolve: { alias }, ssr: { noExternal: true } },
    plugins: [options && unplugin.vite(options), hostile && compileWithEsbuild(true)],
    build: {
      ...{
        ssr: entry,
        outDir: out,
        sourcemap: true,
        minify: Boolean(hostile),
        target: hostile ? 'es2016' : 'node20',
      },
      rollupOptions: { external, output: { entryFileNames: 'main.mjs' } },
    },
  };
}

export function rolldownConfig({ root, entry, out = 'out', options, hostile, alias, define, external }, warnings = []) {
  return {
    ...{ cwd: root, input: entry, platform: 'node', external, resolve: { alias } },
    transform: { ...(define && { define }), ...(hostile && { target: 'es2016' }) },
    plugins: [options && unplugin.rolldown(options)],
    onLog: (_, { plugin, message, frame = '' }) => plugin && warnings.push(`${message}\n${frame}`),
    output: {
      ...{ file: join(root, out, 'main.mjs'), sourcemap: true, codeSplitting: false },
      ...{ minify: Boolean(hostile), keepNames: Boolean(hostile) },
    },
  };
}

/** `webpack` or `rspack`, as the function that makes a compiler. */
export async function compilerFactory(bundler) {
  return bundler === 'webpack' ? (await import('webpack')).default : (await import('@rspack/core')).rspack;
}

/** The configuration as the job's `adjust` leaves it. That is also given webpack's or Rspack's exports. */
function adjusted({ adjust }, config, library) {
  adjust?.(config, library);
  return config;
}

async function buildWithCompiler(bundler, job) {
  const factory = await compilerFactory(bundler);
  return runCompiler(factory, adjusted(job, webpackConfig(job, bundler), factory));
}

const BUILDERS = {
  async vite(job) {
    const { build, createLogger } = await import('vite');
    const warnings = [];
    const customLogger = { ...createLogger('silent'), warn: (message) => warnings.push(message) };
    await build({ ...adjusted(job, viteConfig(job)), logLevel: 'warn', customLogger });
    // On a busy machine, Rolldown's table of timings names the plugin too, and so may the line that it quotes for `eval`.
    return warnings.filter(
      (message) => message.includes('unplugin-stringified') && !/PLUGIN_TIMINGS|\[EVAL\]/.test(message),
    );
  },

  async rollup(job) {
    const { rollup } = await import('rollup');
    const warnings = [];
    const { output, ...config } = adjusted(job, rollupConfig(job, warnings));
    const bundle = await rollup(config);
    await bundle.write(output);
    await bundle.close();
    return warnings;
  },

  async rolldown(job) {
    const { build } = await import('rolldown');
    const warnings = [];
    await build(adjusted(job, rolldownConfig(job, warnings)));
    return warnings;
  },

  async esbuild(job) {
    const { warnings } = await esbuild.build(adjusted(job, esbuildConfig(job)));
    return esbuild.formatMessages(
      warnings.filter(({ pluginName }) => pluginName),
      { kind: 'warning' },
    );
  },

  webpack: (job) => buildWithCompiler('webpack', job),
  rspack: (job) => buildWithCompiler('rspack', job),
};

/** All six, or those that the variable BUNDLERS lists with commas. */
export const BUNDLERS = process.env.BUNDLERS?.split(',') ?? Object.keys(BUILDERS);

export const outputOf = (bundler, root, out = 'out') =>
  join(root, out, bundler.endsWith('pack') ? 'main.cjs' : 'main.mjs');

/** Builds a project for Node. `options: false` leaves the plugin out. `define` goes to the bundler's own setting. */
export async function bundle(bundler, { entry = 'main.js', options = {}, ...job }) {
  let sites;
  const settings = options && { report: (found) => (sites = found), ...options };
  const warnings = await BUILDERS[bundler]({ entry, options: settings, ...job });
  const file = outputOf(bundler, job.root, job.out);
  return { file, code: readFileSync(file, 'utf8'), sites, warnings };
}
