import { PIECES } from './page-pieces.js';

/**
 * Ways to send the function `run` to the page. `render` is given a run-time 1, so a site that uses `one` is pinned.
 * `body` is the function's result, for the forms that write it in place. `kind` says how the text is called.
 */
const SITES = [
  { kind: 'function', call: ({ run }) => `serialize(${run()})` },
  { kind: 'object', call: ({ run }) => `serialize({ run: ${run()} })` },
  { kind: 'object', call: ({ run }) => `serialize({ one, run: ${run()} })` },
  { kind: 'handler', call: ({ body }) => `stringified({ run(n) { return ${body()}; } })` },
  { kind: 'handler', call: ({ run }) => `stringified({ one, run: ${run()} })` },
  { kind: 'script', call: ({ body }) => `script((given) => [given, 2].map((n) => ${body()}), 1)` },
  { kind: 'script', call: ({ run }) => `script((run, first) => [run(first), run(2)], ${run()}, one)` },
];

/**
 * Generates a program of several modules from the pieces of page-pieces.js. `random` gives an integer from 0 up to its
 * argument, which is excluded. main.js exports `render0` and so on, one for each of `kinds`. Server code is in exports
 * named `handle…`, and in callbacks of the global `onRequest`.
 */
export function randomPage(random) {
  const pick = (items) => items[random(items.length)];
  const oneIn = (count) => random(count) === 0;
  const files = {};
  const modules = [];
  /** The pieces so far, each with its module and the names that it got there. */
  const placed = [];

  function addModule(file) {
    modules.push({ file, imports: [], lines: [], names: new Set(), exported: new Map() });
    return modules.at(-1);
  }

  /** Names are unique only within a module, so that they clash on the page. */
  function freshName(module, base) {
    let name = base;
    for (let suffix = 2; module.names.has(name); suffix++) name = base + suffix;
    module.names.add(name);
    return name;
  }

  function exportOf(module, name) {
    if (module.exported.has(name)) return module.exported.get(name);
    const declaration = new RegExp(`^(export )?(const|let|var|function|class) ${name}\\b`);
    const at = module.lines.findIndex((line) => declaration.test(line));
    const isListed = module.lines.some((line) => line.startsWith('export const') && line.includes(`, ${name} =`));
    const declaresOthers = [...module.exported.keys()].some((other) => module.lines[at]?.includes(`, ${other} =`));
    let exported = name;
    if (oneIn(5) && ![...module.exported.values()].includes('default')) {
      exported = 'default';
      module.lines.push(oneIn(2) ? `export default ${name};` : `export { ${name} as default };`);
    } else if (at >= 0 && !declaresOthers && !oneIn(3)) module.lines[at] = `export ${module.lines[at]}`;
    else if (!isListed) module.lines.push(`export { ${name} };`);
    module.exported.set(name, exported);
    return exported;
  }

  /** How `module` spells a name of `owner`: imported directly or through a barrel, by name or as a namespace. */
  function reference(module, owner, name) {
    if (module === owner) return name;
    let [file, exported, member] = [owner.file, exportOf(owner, name), ''];
    if (oneIn(4)) {
      const forms = [[`{ ${exported} as item }`, 'item', '']];
      forms.push(['* as group', 'group', `.${exported}`]);
      if (exported !== 'default') forms.push(['*', exported, '']);
      const [clause, ...path] = pick(forms);
      [exported, member] = path;
      file = `barrel${Object.keys(files).length}.js`;
      files[file] = `export ${clause} from './${owner.file}';`;
    }
    const isNamespace = oneIn(5);
    const local = freshName(module, isNamespace ? 'space' : name);
    const named = exported === 'default' ? local : `{ ${exported === local ? local : `${exported} as ${local}`} }`;
    module.imports.push(`import ${isNamespace ? `* as ${local}` : named} from './${file}';`);
    return (isNamespace ? `${local}.${exported}` : local) + member;
  }

  const spell = (module, { module: owner, names }, text) =>
    text.replace(/\$(\w+)/g, (_, name) => reference(module, owner, names[name]));

  /** An expression that uses an earlier piece, and whether it may change state. */
  function use(module, { number = String(random(3)), mayWrite }) {
    const usesOf = ({ reads = [], writes = [], callsWriter }) =>
      mayWrite ? [...reads, ...writes] : callsWriter ? [] : reads;
    const candidates = placed.filter((piece) => usesOf(piece).length > 0);
    if (candidates.length === 0) return { code: number };
    // Later pieces lead to earlier ones.
    const piece = candidates[Math.max(random(candidates.length), random(candidates.length))];
    const text = pick(usesOf(piece));
    const writes = piece.callsWriter || piece.writes?.includes(text);
    return { code: spell(module, piece, text.replace(/\bN\b/g, number)), writes };
  }

  function addPiece(module) {
    let piece = pick(PIECES);
    if (piece.isRefused) piece = oneIn(2) ? piece : pick(PIECES);
    const names = {};
    let callsWriter = false;
    const code = piece.code.replace(/\$(\w+)|VALUE|LATER|DATA/g, (hole, name) => {
      if (name) return (names[name] ??= freshName(module, name));
      if (hole === 'DATA') {
        const file = `data${Object.keys(files).length}.json`;
        files[file] = JSON.stringify(piece.json);
        return `'./${file}'`;
      }
      if (oneIn(2)) return String(random(9));
      const used = use(module, { mayWrite: hole === 'LATER' || oneIn(6) });
      callsWriter ||= hole === 'LATER' && used.writes;
      return used.code;
    });
    module.lines.push(...code.split(/\n\s*/));
    placed.push({ ...piece, module, names, callsWriter });
  }

  function addUnrelated(module) {
    const { code } = use(module, { mayWrite: false });
    const forms = [
      () => `console.log('planted_logged', ${code});`,
      () => `export const ${freshName(module, 'banner')} = 'planted_unrelated' + ${code};`,
      () => `onRequest(() => 'planted_route' + ${code});`,
    ];
    module.lines.push(pick(forms)());
  }

  function addServerChange(module) {
    const pieces = placed.filter((piece) => piece.change && (piece.module === module || module.file === 'main.js'));
    if (pieces.length === 0) return;
    const piece = pick(pieces);
    const body = `{ ${spell(module, piece, piece.change)}; return 'planted_server_code'; }`;
    module.lines.push(
      oneIn(2) ? `export function ${freshName(module, 'handle')}() ${body}` : `onRequest(() => ${body});`,
    );
  }

  function addSite(main, index) {
    const bodyIn = (module) =>
      `[${Array.from({ length: 1 + random(3) }, () => use(module, { number: 'n', mayWrite: true }).code).join(', ')}]`;
    const run = () => {
      if (oneIn(2)) return `(n) => ${bodyIn(main)}`;
      // Only a module that can import every piece without a cycle.
      const module = pick(modules.filter((each) => modules.indexOf(each) >= modules.indexOf(placed.at(-1).module)));
      const name = freshName(module, 'onPage');
      const body = bodyIn(module);
      module.lines.push(oneIn(2) ? `function ${name}(n) { return ${body}; }` : `const ${name} = (n) => ${body};`);
      return reference(main, module, name);
    };
    const { kind, call } = pick(SITES);
    const site = call({ run, body: () => bodyIn(main) });
    main.lines.push(`export const render${index} = (one) => ${site};`);
    return kind;
  }

  const names = [...['a.js', 'b.js', 'c.js'].slice(0, 1 + random(3)), 'main.js'];
  for (const file of names) {
    const module = addModule(file);
    for (let count = random(3) + (file === 'main.js' ? 0 : 1); count > 0; count--) addPiece(module);
    if (oneIn(3)) addUnrelated(module);
    if (oneIn(6)) addServerChange(module);
  }
  const main = modules.at(-1);
  main.imports.unshift("import { script, serialize, stringified } from 'unplugin-stringified';");
  const kinds = Array.from({ length: oneIn(4) ? 2 : 1 }, (_, index) => addSite(main, index));
  for (const { file, imports, lines } of modules) files[file] = [...imports, ...lines].join('\n');
  return { files, kinds };
}
