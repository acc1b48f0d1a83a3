/**
 * Generates programs of several modules that mix constants, aliases, mutation, closures, classes and shadowing, and
 * print through `log`. `tick`, `spoil` and `opaque` (which returns its argument) are globals that cannot be evaluated.
 * Expressions are typed so that few programs throw: `num`, `nums` (a list), `rec` ({ n, l }), `recs` and `map`.
 * A variable can also be a `tagged` function, whose properties are read and written.
 */
const TYPES = ['num', 'nums', 'rec', 'recs', 'map'];
const IMPORT = "import { serialize, stringified } from 'unplugin-stringified';";
/** Few names, so that inner scopes often shadow outer ones. */
const NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'k', 'm', 'p', 'q'];

/** `random` gives an integer from 0 up to its argument, which is excluded. Returns the files; main.js is the entry. */
export function randomProgram(random) {
  const pick = (items) => items[random(items.length)];
  const oneOf = (...makers) => pick(makers.filter(Boolean))();
  const visible = (scopes) => [...new Map(scopes.flatMap((scope) => [...scope])).values()];
  const named = (scopes, test) => visible(scopes).filter(test);
  // What is frozen makes a write throw, which should not end the program.
  const attempt = (code) => `try { ${code} } catch (error) { log(error.name); }`;
  const childOf = (scopes, ...bindings) => [...scopes, new Map(bindings.map((binding) => [binding.name, binding]))];

  const property = (f) =>
    pick([
      `${f}.n`,
      `({ ...${f} }).n`,
      `${f}.prototype.n`,
      `((C) => new C().n)(${f})`,
      `Reflect.ownKeys(${f}).indexOf('n')`,
      `${f}.length`,
    ]);

  function expression(scopes, type, depth) {
    const variables = named(scopes, (binding) => binding.type === type);
    if (variables.length > 0 && random(depth > 0 ? 3 : 8) > (depth > 0 ? 1 : 0)) return pick(variables).name;
    const of = (other) => expression(scopes, other, depth - 1);
    const literal = {
      num: () => String(random(9)),
      nums: () => `[${of('num')}, ${random(9)}]`,
      rec: () => `({ n: ${of('num')}, l: ${of('nums')} })`,
      recs: () => `[${of('rec')}]`,
      map: () => `new Map([['k', ${of('rec')}]])`,
    }[type];
    if (depth <= 0) return literal();

    const callback = (from, to) => {
      const name = pick(NAMES);
      return `(${name}) => ${expression(childOf(scopes, { name, type: from }), to, depth - 1)}`;
    };
    const functions = named(scopes, (binding) => binding.returns === type);
    const call =
      functions.length > 0 &&
      (() => ((fn) => `${fn.isClass ? 'new ' : ''}${fn.name}${fn.member ?? ''}(${of(fn.takes)})`)(pick(functions)));
    const tagged = named(scopes, (binding) => binding.type === 'tagged');
    const special = {
      num: [
        () => (tagged.length > 0 ? `(${property(pick(tagged).name)} ?? 0)` : literal()),
        () => `(${of('num')} + ${of('num')})`,
        () => `${of('rec')}.n`,
        () => `${of('nums')}.length`,
        () => `${of('nums')}.reduce((x, y) => x + y, 0)`,
        () => `Math.max(0, ...${of('nums')})`,
        () => `serialize(${of(pick(TYPES))}).length`,
        () => (random(3) ? `${of('nums')}.indexOf(1)` : `${of('nums')}.push(${random(9)})`),
      ],
      nums: [
        () => `${of('rec')}.l`,
        () => `${of('rec')}['l']`,
        () => `[...${of('nums')}]`,
        () => `${of('nums')}.${pick(['slice()', 'concat(1)', 'slice().sort()', 'filter(Boolean)', 'reverse()'])}`,
        () => `${of('recs')}.map(${callback('rec', 'num')})`,
        () => `Object.values(${of('rec')})[1]`,
        () => `Object.entries(${of('rec')})[1][1]`,
        () => `Array.from(${of('nums')})`,
        () => `${of('nums')}.sort()`,
        () => `Object.freeze(${of('nums')})`,
        () => `${of('recs')}.flatMap((x) => [x.l])[0]`,
      ],
      rec: [
        () => `({ ...${of('rec')} })`,
        () => `({ ...${of('rec')}, n: ${of('num')} })`,
        () =>
          `${of('recs')}${pick(['[0]', '.at(0)', '.find(Boolean)', '.find((x) => x)', '.reduce((x) => x)', '.values().next().value'])}`,
        () => `${of('map')}.get('k')`,
        () => `[...${of('map')}][0][1]`,
        () => `Object.assign({}, ${of('rec')})`,
        () => `Object.fromEntries(${of('map')}).k`,
        () => `Object.create(${of('rec')}).__proto__`,
        () => `({ x: ${of('rec')}, y: 1 }).x`,
        () => `({ x: ${of('rec')}, get y() { return this.x } }).y`,
      ],
      recs: [
        () => `[...${of('recs')}, ${of('rec')}]`,
        () => `${of('recs')}.map(${callback('rec', 'rec')})`,
        () => `${of('recs')}.${pick(['slice()', 'filter((x) => x)', 'flat()', 'toReversed()'])}`,
        () => `[].concat(${of('recs')})`,
        () => `[...new Set(${of('recs')})]`,
        () => `[...${of('map')}.values()]`,
      ],
      map: [() => `new Map(${of('map')})`, () => `new Map(Object.entries({ k: ${of('rec')} }))`],
    }[type];
    return oneOf(
      literal,
      call,
      call,
      () => pick(special)(),
      () => pick(special)(),
      () => pick(special)(),
      () => (random(2) ? `(${of('num')} > 3 ? ${of(type)} : ${of(type)})` : `(${of(type)} ?? ${of(type)})`),
      random(16) === 0 && (() => `opaque(${of(type)})`),
      () => ((from) => `(${callback(from, type)})(${of(from)})`)(pick(TYPES)),
    );
  }

  function mutation(scopes) {
    const of = (type) => `(${expression(scopes, type, random(3))})`;
    const settable = named(scopes, (binding) => binding.isLet);
    const tagged = named(scopes, (binding) => binding.type === 'tagged');
    const active = named(scopes, (binding) => binding.method);
    const tag = (f) =>
      pick([
        `${f}.n = 3;`,
        `${f}.prototype.n = 4;`,
        `spoil(${f});`,
        `Object.defineProperty(${f}, 'length', { value: 5 });`,
      ]);
    const activate = ({ name, method }) =>
      pick([`${name}.${method}();`, `${name}[opaque('${method}')]();`, `${name} + '';`]);
    return oneOf(
      ...Array(6).fill(tagged.length > 0 && (() => tag(pick(tagged).name))),
      ...Array(3).fill(() => `Object.freeze(${expression(scopes, 'nums', 0)});`),
      ...Array(8).fill(active.length > 0 && (() => activate(pick(active)))),
      () => `Object.freeze(${of(pick(TYPES))});`,
      () => `${of('nums')}.${pick(['push(7)', 'pop()', 'fill(3)', 'length = 1'])};`,
      () => `${of('rec')}.${pick(['n++', 'n = 8', 'l = [6]', 'l[0] = 5'])};`,
      () => `Object.assign(${of('rec')}, { n: 6 });`,
      () => `${of('recs')}.forEach((x) => { x.n += 1 });`,
      () => `for (const { l } of ${of('recs')}) l.push(2);`,
      () => `${of('map')}.set('k', ${of('rec')});`,
      () => `${of('map')}.forEach((x) => x.l.push(4));`,
      () => `spoil(${of(pick(TYPES))});`,
      settable.length > 0 && (() => (({ name, type }) => `${name} = ${of(type)};`)(pick(settable))),
    );
  }

  function declaration(scopes, depth) {
    const scope = scopes.at(-1);
    const free = NAMES.filter((name) => !scope.has(name));
    if (free.length === 0) return '';
    const name = pick(free);
    const [type, takes, parameter] = [pick(TYPES), pick(TYPES), pick(NAMES.filter((each) => each !== name))];
    // A hoisted function would take the place of earlier uses, and have its text printed, which is meant to differ.
    const shadows = scopes.some((outer) => outer.has(name));
    // The name is taken from here on, so nothing below can mean an outer one by it.
    scope.set(name, { name });
    const declare = (binding, code) => (scope.set(name, { name, ...binding }), code);
    const of = (wanted) => expression(scopes, wanted, random(3));
    const body = () => {
      const inner = childOf(scopes, { name: parameter, type: takes });
      return `{ ${block(inner, random(3), depth - 1)} return ${expression(inner, type, 1)}; }`;
    };
    const fn = { takes, returns: type };
    const constant = () => declare({ type }, `const ${name} = ${of(type)};`);
    const method = pick(['up', 'get', 'has', 'valueOf']);
    const change = `function () { return ${pick(['++this.n', 'this.l.push(3)', 'this.n'])} }`;
    const member = () => pick([change, `opaque(${change})`, `((f) => function () { return f.call(this) })(${change})`]);
    return oneOf(
      () =>
        declare(
          { type: 'rec', method },
          `const ${name} = { n: ${of('num')}, l: ${of('nums')}, ${method}: ${member()} };`,
        ),
      () =>
        declare(
          { type: 'rec' },
          `const ${name} = Object.freeze({ n: ${of('num')}, l: ${pick(['Object.freeze', ''])}(${of('nums')}) });`,
        ),
      () =>
        declare(
          { type: 'tagged' },
          `${shadows || random(2) ? `const ${name} = function () {};` : `function ${name}() {}`}`,
        ),
      () =>
        oneOf(
          () =>
            declare(
              { ...fn, member: '.get' },
              `class ${name} { static #kept = ${of(type)}; static get() { return this.#kept } }`,
            ),
          () =>
            declare(
              { type },
              `const ${name} = new (class { kept = ${of(type)}; get() { return this.kept } })().get();`,
            ),
          () =>
            declare(
              { takes: 'nums', returns: 'rec', isClass: true },
              `class ${name} { n = 1; constructor(l) { this.l = l } }`,
            ),
        ),
      ...Array(6).fill(constant),
      constant,
      () =>
        declare({ type, isLet: true }, `${pick(scopes.length > 1 ? ['let'] : ['let', 'var'])} ${name} = ${of(type)};`),
      () => declare({ type: 'nums' }, `const { l: ${name} } = ${of('rec')};`),
      () =>
        declare({ type: 'rec' }, pick([`const [${name}] = ${of('recs')};`, `const { ...${name} } = ${of('rec')};`])),
      () => declare({ type: 'rec' }, `const ${name} = { n: ${pick(['tick()', '1'])}, l: ${of('nums')} };`),
      depth > 0 && !shadows && (() => declare(fn, `function ${name}(${parameter}) ${body()}`)),
      depth > 0 && (() => declare(fn, `const ${name} = (${parameter}) => ${body()};`)),
      () => declare(fn, `const ${name} = ((kept) => () => kept)(${of(type)});`),
      () => declare({ takes, returns: 'num' }, `const ${name} = ((count) => () => ++count)(${of('num')});`),
      () => declare({ ...fn, member: '.get' }, `const ${name} = { kept: ${of(type)}, get() { return this.kept } };`),
    );
  }

  /** Reads one variable in the way that is most likely to show what was done to it. */
  function probe({ name, type }) {
    if (type === 'tagged') return `[${property(name)}]`;
    if (type === 'rec') return name + pick(['.n', '.n', '.l', '.l.sort()']);
    return type === 'nums' ? name + pick(['', '.sort()']) : name;
  }

  function site(scopes) {
    const variables = named(scopes, (binding) => binding.type);
    const isProbe = variables.length > 0 && random(3) === 0;
    const value = isProbe ? probe(pick(variables)) : expression(scopes, pick(TYPES), random(3));
    if (random(6) > 0) return attempt(`log(serialize(${value}));`);
    const handler = `stringified({ v: ${value}, go() { spoil(this.v) } }${pick(['', '', ', { live: true }'])})`;
    return attempt(`const handler = ${handler}; ${pick(['', 'handler.go();'])} log(\`\${handler}\`);`);
  }

  function block(scopes, length, depth) {
    const inner = () => block(childOf(scopes), 1 + random(3), depth - 1);
    const statement = () =>
      oneOf(
        ...Array(5).fill(() => declaration(scopes, depth)),
        ...Array(4).fill(() => site(scopes)),
        ...Array(2).fill(() => attempt(mutation(scopes))),
        depth > 0 && (() => `${pick(['', 'for (const turn of [1, 2]) ', 'if (tick() % 2) '])}{ ${inner()} }`),
        // A function or `var` that is used above its declaration.
        scopes.length === 1 &&
          (() =>
            `try { log(serialize([${pick(NAMES)}${pick(['', '(1)'])}], { ignoreFunction: true })); } catch (error) { log(error.name); }`),
      );
    return Array.from({ length }, statement).join('\n');
  }

  /** Imports what earlier modules export: by name or as a namespace, directly or through the barrel. */
  function importAll(libraries, scope) {
    return libraries.map(({ file, exports }, index) => {
      const from = pick([file, 'all.js']);
      const space = random(4) === 0 ? `space${index}` : undefined;
      for (const binding of exports) {
        const name = space ? `${space}.${binding.name}` : binding.name;
        scope.set(name, { ...binding, name, isLet: false });
      }
      return `import ${space ? `* as ${space}` : `{ ${exports.map(({ name }) => name).join(', ')} }`} from './${from}';`;
    });
  }

  const files = {};
  const libraries = [];
  for (let index = 0, count = random(3); index < count; index++) {
    const scopes = childOf([]);
    const imports = importAll(libraries, scopes[0]);
    const body = block(scopes, 3 + random(6), 1);
    // An exported object folds only if it is frozen, so fewer of those are exported.
    const own = [...scopes[0].values()].filter(
      ({ name, type }) => NAMES.includes(name) && random(/^(nums|recs?|map)$/.test(type) ? 2 : 6) > 0,
    );
    const exports = `export { ${own.map(({ name }) => `${name} as ${name}${index}`).join(', ')} };`;
    // A cycle, through which a function of the entry is called before the entry has run.
    const early = random(20) === 0 ? `import { early } from './main.js'; early();` : '';
    const file = `lib${index}.js`;
    files[file] = [IMPORT, ...imports, early, body, exports].join('\n');
    libraries.push({ file, exports: own.map((binding) => ({ ...binding, name: binding.name + index })) });
  }
  if (libraries.length > 0) files['all.js'] = libraries.map(({ file }) => `export * from './${file}';`).join('\n');

  const scopes = childOf([]);
  const imports = importAll(libraries, scopes[0]);
  const body = block(scopes, 4 + random(10), 2);
  files['main.js'] = [
    IMPORT,
    ...imports,
    body,
    site(scopes),
    `export function early() { ${site(scopes)} }`,
    'early();',
  ].join('\n');
  return files;
}
