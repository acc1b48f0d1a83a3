/**
 * Generates programs that mix constants, aliases, mutation, closures and shadowing, and print through `log`.
 * Expressions are typed so that few programs throw: `num`, `nums` (a list), `rec` ({ n, l }), `recs` and `map`.
 */
const TYPES = ['num', 'nums', 'rec', 'recs', 'map'];
/** Few names, so that inner scopes often shadow outer ones. */
const NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'k', 'm', 'p', 'q'];

/** `random` gives an integer from 0 up to its argument, which is excluded. */
export function randomProgram(random) {
  const pick = (items) => items[random(items.length)];
  const oneOf = (...makers) => pick(makers.filter(Boolean))();
  const visible = (scopes) => [...new Map(scopes.flatMap((scope) => [...scope])).values()];
  const named = (scopes, test) => visible(scopes).filter(test);
  const childOf = (scopes, ...bindings) => [...scopes, new Map(bindings.map((binding) => [binding.name, binding]))];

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
      functions.length > 0 && (() => ((fn) => `${fn.name}${fn.member ?? ''}(${of(fn.takes)})`)(pick(functions)));
    const special = {
      num: [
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
      () => ((from) => `(${callback(from, type)})(${of(from)})`)(pick(TYPES)),
    );
  }

  function mutation(scopes) {
    const of = (type) => `(${expression(scopes, type, random(3))})`;
    const settable = named(scopes, (binding) => binding.isLet);
    return oneOf(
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
    return oneOf(
      constant,
      constant,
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

  function site(scopes) {
    const value = expression(scopes, pick(TYPES), random(3));
    if (random(6) > 0) return `log(serialize(${value}));`;
    const handler = `stringified({ v: ${value}, go() { spoil(this.v) } }${pick(['', '', ', { live: true }'])})`;
    return `{ const handler = ${handler}; ${pick(['', 'handler.go();'])} log(\`\${handler}\`); }`;
  }

  function block(scopes, length, depth) {
    const inner = () => block(childOf(scopes), 1 + random(3), depth - 1);
    const statement = () =>
      oneOf(
        ...Array(4).fill(() => declaration(scopes, depth)),
        ...Array(3).fill(() => site(scopes)),
        () => mutation(scopes),
        depth > 0 && (() => `${pick(['', 'for (const turn of [1, 2]) ', 'if (tick() % 2) '])}{ ${inner()} }`),
        // A function or `var` that is used above its declaration.
        scopes.length === 1 &&
          (() =>
            `try { log(serialize([${pick(NAMES)}${pick(['', '(1)'])}], { ignoreFunction: true })); } catch (error) { log(error.name); }`),
      );
    return Array.from({ length }, statement).join('\n');
  }

  const scopes = childOf([]);
  return `${block(scopes, 6 + random(10), 2)}\n${site(scopes)}`;
}
