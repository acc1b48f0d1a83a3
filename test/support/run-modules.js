import { parse } from 'acorn';

/**
 * Runs ES modules from memory, and gives them back to the garbage collector, which Node's loader never does. Function
 * text stays as it is, bindings are live, and functions are hoisted across cycles. `packages` and `globals` are by name.
 */
export function runModules(files, entry, packages, globals) {
  const instances = new Map();
  const instanceOf = (specifier) => {
    if (specifier in packages) return { exports: packages[specifier] };
    if (!instances.has(specifier)) link(specifier);
    return instances.get(specifier);
  };
  const forward = (object, name, get) => Object.defineProperty(object, name, { get, enumerable: true });

  function link(specifier) {
    const code = files[specifier.slice('./'.length)];
    const instance = { exports: {}, needs: [], stars: [] };
    instances.set(specifier, instance);
    const scope = { __proto__: null, ...globals };
    const getters = [];
    let body = '';
    for (const node of parse(code, { ecmaVersion: 'latest', sourceType: 'module' }).body) {
      const from = node.source && instanceOf(node.source.value);
      if (from) instance.needs.push(from);
      if (node.type === 'ImportDeclaration') {
        for (const { local, imported } of node.specifiers) {
          forward(scope, local.name, () => (imported ? from.exports[imported.name] : from.exports));
        }
      } else if (node.type === 'ExportAllDeclaration') instance.stars.push(from);
      else if (node.type !== 'ExportNamedDeclaration') body += `${code.slice(node.start, node.end)}\n`;
      else if (node.declaration) {
        getters.push(`${node.declaration.id.name}: () => ${node.declaration.id.name}`);
        body += `${code.slice(node.declaration.start, node.end)}\n`;
      } else getters.push(...node.specifiers.map(({ local, exported }) => `${exported.name}: () => ${local.name}`));
    }
    const source = `with (scope) return (function* () { 'use strict'; yield { ${getters} };\n${body} })()`;
    instance.steps = new Function('scope', source)(scope);
    for (const [name, get] of Object.entries(instance.steps.next().value)) forward(instance.exports, name, get);
  }

  const main = instanceOf(`./${entry}`);
  for (const { exports, stars } of instances.values()) {
    for (const from of stars) for (const name in from.exports) forward(exports, name, () => from.exports[name]);
  }
  const started = new Set();
  (function evaluate(instance) {
    if (!instance.steps || started.has(instance)) return;
    started.add(instance);
    instance.needs.forEach(evaluate);
    instance.steps.next();
  })(main);
}
