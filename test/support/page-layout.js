// Writes a program of random-page.js as files, in one of several ways that all mean the same.

/** A server's package, for which no page has a use. */
const WEB = {
  'node_modules/web/package.json': '{ "name": "web", "type": "module", "main": "index.js" }',
  'node_modules/web/index.js': `export const routes = [], served = [];
export function route(path, callback) { routes.push(callback); }
export function listen(state, name) { served.push([state, name]); }`,
};
const LIBRARY = 'node_modules/lib/';

/** Each would mislead a scan that does not know comments. */
const BLOCK_COMMENTS = ["/* it's */", '/* a ` and a " */', "/* export * from './gone.js'; */", '/* } // */'];
const LINE_COMMENTS = [
  "// don't",
  '// one ` alone, and ${',
  "// import { gone } from './gone.js';",
  "// import 'server-only';",
  '// src/*.js',
];

function withComments(source, pick) {
  const commented = (line) =>
    pick([
      () => `${pick(LINE_COMMENTS)}\n${line}`,
      () => `${line} ${pick(LINE_COMMENTS)}`,
      () => `${pick(BLOCK_COMMENTS)} ${line}`,
      () => line.replace(/^(import|export) (\{ )?/, (start) => `${start}${pick(BLOCK_COMMENTS)} `),
      () => line.replace(/^(import|export) \{ /, (start) => `${start}${pick(LINE_COMMENTS)}\n  `),
    ])();
  return source.split('\n').map(commented).join('\n');
}

/**
 * Gives the files by path; the entry is main.js. `random` chooses among the forms of import and export.
 *
 * - `home`: all parts but the last are in main.js (`local`), in files of the `project`, or in a `package`. The
 *   server's statements are never in the package.
 * - `barrels`: imports go through one `never`, `sometimes` or `always`.
 * - `loadsAll`: main.js first imports each part for its effect, so that all load, and in order.
 */
export function layOut({ parts, names, statements }, { home, barrels = 'never', comments, loadsAll }, random) {
  const pick = (items) => items[random(items.length)];
  const oneIn = (count) => random(count) === 0;
  const files = {};
  const createModule = (file) => ({ file, imports: new Set(), lines: [], names: new Set(), exported: new Map() });
  const folder = home === 'package' ? LIBRARY : '';
  const main = createModule('main.js');
  const others = ['a.js', 'b.js', 'c.js']
    .slice(0, home === 'local' ? 0 : parts - 1)
    .map((file) => createModule(folder + file));
  /** For each of `names`, its module and its name there. */
  const declared = [];

  const isInPackage = (file) => file.startsWith(LIBRARY);
  const specifier = (from, to) =>
    isInPackage(to) ? to.replace(LIBRARY, isInPackage(from) ? './' : 'lib/') : `./${to}`;
  const newFile = (beside, base, extension) =>
    `${isInPackage(beside) ? LIBRARY : ''}${base}${Object.keys(files).length}.${extension}`;

  /** Names are unique only within a module, so that they clash on the page. */
  function freshName(module, base) {
    let name = base;
    for (let suffix = 2; module.names.has(name); suffix++) name = base + suffix;
    module.names.add(name);
    return name;
  }

  function exportOf(module, name) {
    if (module.exported.has(name)) return module.exported.get(name);
    const declaration = new RegExp(`^(const|let|var|function|class) ${name}\\b`);
    const at = module.lines.findIndex((line) => declaration.test(line));
    const isListed = module.lines.some((line) => line.startsWith('export const') && line.includes(`, ${name} =`));
    const declaresOthers = [...module.exported.keys()].some((other) => module.lines[at]?.includes(`, ${other} =`));
    let exported = name;
    if (oneIn(5) && ![...module.exported.values()].includes('default')) {
      exported = 'default';
      // `export default` takes the value of that moment, and so cannot stand for a variable.
      const mayCopy = !module.lines[at]?.startsWith('let ');
      module.lines.push(mayCopy && oneIn(2) ? `export default ${name};` : `export { ${name} as default };`);
    } else if (at >= 0 && !declaresOthers && !oneIn(3)) module.lines[at] = `export ${module.lines[at]}`;
    else if (!isListed) module.lines.push(`export { ${name} };`);
    module.exported.set(name, exported);
    return exported;
  }

  /** How `module` spells a name of `owner`: imported directly or through a barrel, by name or as a namespace. */
  function reference(module, { owner, name }) {
    if (module === owner) return name;
    let [file, exported, member] = [owner.file, exportOf(owner, name), ''];
    if (barrels === 'always' || (barrels === 'sometimes' && oneIn(4))) {
      const forms = [[`{ ${exported} as item }`, 'item', '']];
      forms.push(['* as group', 'group', `.${exported}`]);
      if (exported !== 'default') forms.push(['*', exported, '']);
      const [clause, ...path] = pick(forms);
      [exported, member] = path;
      file = newFile(pick([module, owner]).file, 'barrel', 'js');
      files[file] = `export ${clause} from '${specifier(file, owner.file)}';`;
    }
    const isNamespace = oneIn(5);
    const local = freshName(module, isNamespace ? 'space' : name);
    const named = exported === 'default' ? local : `{ ${exported === local ? local : `${exported} as ${local}`} }`;
    module.imports.add(`import ${isNamespace ? `* as ${local}` : named} from '${specifier(module.file, file)}';`);
    return (isNamespace ? `${local}.${exported}` : local) + member;
  }

  function addStatement(module, { code, json, isUnusedExport }) {
    const line = code.replace(/\$(\d+)|DATA/g, (_, index) => {
      if (index)
        return reference(module, (declared[index] ??= { owner: module, name: freshName(module, names[index]) }));
      const file = newFile(module.file, 'data', 'json');
      files[file] = JSON.stringify(json);
      return `'${specifier(module.file, file)}'`;
    });
    const fromWeb = /^(route|listen)\(/.exec(line)?.[1];
    if (fromWeb) module.imports.add(`import { ${fromWeb} } from 'web';`);
    module.lines.push(isUnusedExport && module !== main ? `export ${line}` : line);
  }

  main.imports.add("import { script, serialize, stringified } from 'unplugin-stringified';");
  if (loadsAll) for (const { file } of others) main.imports.add(`import '${specifier(main.file, file)}';`);
  const moduleOf = ({ part, isServers }) => (home === 'package' && isServers ? main : (others[part] ?? main));
  const modules = [...others, main];
  const inOrder = statements.toSorted((a, b) => a.part - b.part);
  for (const module of modules) {
    // Kept for the import from `web`.
    module.names.add('route');
    for (const statement of inOrder) if (moduleOf(statement) === module) addStatement(module, statement);
  }
  for (const { file, imports, lines } of modules) files[file] = [...imports, ...lines].join('\n');

  for (const file in files) if (comments && file.endsWith('.js')) files[file] = withComments(files[file], pick);
  if (home === 'package') files[`${LIBRARY}package.json`] = '{ "name": "lib", "type": "module" }';
  return { ...files, ...(Object.values(files).some((source) => source.includes("'web'")) && WEB) };
}
