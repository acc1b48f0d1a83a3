import { createRequire } from 'node:module';
import { join } from 'node:path';
import { format } from 'node:util';
import { transformSync } from 'esbuild';
import { transform } from 'unplugin-stringified/transform';
import { createProject, run, writeFiles } from './project.js';

/** One line, so that a program's own first line is line 1 in reasons. */
export const IMPORTS =
  "import { serialize, stringified } from 'unplugin-stringified'; import { runInNewContext as page } from 'node:vm'; ";

/** Compiles a program's files in a new project. `code` is the entry, after IMPORTS. */
export async function compileProgram({ code, entry = 'main.js', files = {}, options }) {
  const sources = { ...files, [entry]: IMPORTS + code };
  const root = createProject(sources);
  const program = { root, entry, sources, compiled: {}, sites: [], warnings: [] };
  for (const [name, source] of Object.entries(sources)) {
    const result = await transform(source, join(root, name), options, { root });
    program.compiled[name] = result?.code ?? source;
    program.sites.push(...(result?.sites ?? []));
    program.warnings.push(...(result?.warnings ?? []));
  }
  return program;
}

/** Each file as Node can run it. JSON becomes a module, as in a bundler. */
function forNode(files, folder) {
  const convert = (name, text) => {
    if (name.endsWith('.json')) return `export default JSON.parse(${JSON.stringify(text)})`;
    const code = /\.(ts|[jt]sx)$/.test(name) ? transformSync(text, { loader: name.split('.').pop() }).code : text;
    return code.replaceAll('.json', '.json.js');
  };
  const rename = (name) => name.replace(/\.(ts|[jt]sx)$/, '.js').replace('.json', '.json.js');
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [`${folder}/${rename(name)}`, convert(name, text)]),
  );
}

/**
 * What a program prints under Node's own module loader, `compiled` or as `sources`.
 * One that changes its globals must be `isolated` in a process of its own.
 */
export async function printedBy(program, version, { isolated, env } = {}) {
  writeFiles(program.root, forNode(program[version], version));
  const file = join(program.root, version, program.entry.replace(/\.\w+$/, '.js'));
  if (isolated) return run(file, { env });
  const lines = [];
  const { log } = console;
  console.log = (...values) => lines.push(format(...values));
  try {
    createRequire(file)(file);
  } catch (error) {
    lines.push(`throws ${error.name}`);
  } finally {
    console.log = log;
  }
  return lines.join('\n');
}
