/**
 * Pieces of ordinary modules, from which random-page.js builds programs.
 *
 * - `code`: top-level statements, one to a line. `$name` is a top-level name. `VALUE` is a primitive that is computed
 *   as the module loads, and `LATER` one that is computed in a call; both may come from earlier pieces.
 * - `reads` and `writes`: expressions that give a primitive, without and with a change of state. `N` is a small number.
 * - `change`: what other code might do to it. `json`: the content of the file `DATA`.
 * - `object`: one of which only named members are ever read. `isPlain`: the piece's state is plain data.
 * - `isRefused`: it may not go to the page, so it is drawn rarely. `needsProject`: it would not work in a package.
 * - `isPagesOwn`: it reads the clock or randomness as it loads, and the page does so again. A constant that is derived
 *   from it may be refused.
 *
 * No read or write reaches a word that starts with `planted`, other than to test it.
 */
const constants = [
  { code: `const $size = VALUE;`, reads: ['$size'] },
  { code: `const $low = VALUE, $high = $low + 1;`, reads: ['$low', '$high'] },
  {
    code: `const $config = { step: VALUE, note: 'planted_sibling', deep: { max: 3, note: 'planted_deep_sibling' } };`,
    reads: ['$config.step', '$config.deep.max', "$config['step']", '$config.deep?.max', '$config.missing'],
    change: '$config.deep.max = 99',
    object: '$config',
    isPlain: true,
  },
  {
    code: `const $config = Object.freeze({ step: VALUE, sizes: Object.freeze([1, 2]), note: 'planted_frozen_sibling' });`,
    reads: ['$config.step', '$config.sizes[N % 2]', '$config.sizes.length'],
  },
  {
    code: `const $themes = ['light', 'dark', VALUE];`,
    reads: ['$themes[N]', '$themes.join()', "$themes.indexOf('dark')", '[...$themes].length'],
    change: "$themes.push('blue')",
  },
  {
    code: `const $salt = 'planted_source';
      const $tag = 'v' + $salt.length;`,
    reads: ['$tag'],
  },
  {
    code: `const $users = [{ id: 1, mail: 'planted_mapped' }, { id: 2, mail: 'planted_mapped' }];
      const $ids = $users.map((user) => user.id);
      const $known = new Set($ids);`,
    reads: ['$ids.join()', '$known.has(N)'],
  },
  {
    code: `function $measure(text) { return { width: text.length }; }
      const $box = $measure('planted_argument');`,
    reads: ['$box.width', 'JSON.stringify($box)'],
  },
  {
    code: `const $account = { licence: 'planted_tested', empty: '', plan: { code: 'planted_tested_object' } };`,
    reads: [
      "($account.licence ? 'paid' : 'free')",
      '!$account.licence',
      '($account.licence && N)',
      '($account.licence == null)',
      '(typeof $account.licence)',
      '($account.empty ? 1 : 2)',
      '!!$account.plan',
    ],
    object: '$account',
    isPlain: true,
  },
  {
    code: `import $data from DATA with { type: 'json' };`,
    json: { title: 'Shop', sizes: [1, 2, 3], owner: { name: 'Ann', mail: 'planted_json' } },
    reads: ['$data.title', '$data.sizes[N]', '$data.owner.name'],
  },
  {
    code: `const $light = { id: 'light' }, $dark = { id: VALUE };
      const $themes = [$light, $dark];
      const $state = { current: $dark, note: 'planted_beside_shared' };`,
    reads: ['($themes[N] === $dark)', '$themes.indexOf($state.current)', '($state.current === $dark)', '$dark.id'],
    writes: ['($dark.id += N, $themes[1].id)', '($state.current = $light).id'],
  },
  {
    code: `const $root = { name: 'root', children: [] };
      const $leaf = { name: VALUE, parent: $root };
      $root.children.push($leaf);`,
    reads: ['($leaf.parent === $root)', '$root.children[0].name', '$leaf.parent.children.length'],
  },
  {
    code: `const $words = { __proto__: null, a: VALUE };`,
    reads: ["('toString' in $words)", '(typeof $words.constructor)', '$words.a', "$words[['valueOf', 'a'][N % 2]]"],
  },
  {
    code: `const $base = { size: VALUE, label() { return 'size ' + this.size; } };
      const $child = Object.create($base);
      $child.size = 7;`,
    reads: ['$child.label()', '$base.label()', '(Object.getPrototypeOf($child) === $base)'],
  },
  {
    code: `const $box = { width: VALUE, get double() { return this.width + this.width; }, set double(to) { this.width = to / 2; } };`,
    reads: ['$box.double', '$box.width'],
    writes: ['($box.double = N)', '($box.width += 1)'],
  },
  {
    code: `const $key = Symbol('key'), $shared = Symbol.for('shared');
      const $tagged = { [$key]: VALUE, [$shared]: 2, *[Symbol.iterator]() { yield LATER; } };`,
    reads: ['$tagged[$key]', "$tagged[Symbol.for('shared')]", '[...$tagged].join()', '$key.description'],
  },
  {
    code: `const $defaults = { gap: 1, pad: VALUE };
      const $options = { ...$defaults, gap: 2, note: 'planted_beside_spread' };`,
    reads: ['$options.gap', '$options.pad', 'Object.keys($defaults).join()'],
    object: '$options',
    isPlain: true,
  },
  {
    code: `const $settings = { view: { rows: 4 }, list: [5, 6], note: 'planted_beside_pattern' };
      const { view: $view, list: [$first], absent: $absent = 8 } = $settings;
      const $alias = $settings;`,
    reads: ['$view.rows', '$first', '$absent', '$alias.view.rows', '($view === $settings.view)'],
    writes: ['++$view.rows'],
  },
  {
    code: `const { hidden: $hidden, ...$shown } = { hidden: 'planted_left_out', a: 1, b: 2 };`,
    reads: ['$shown.a', 'Object.keys($shown).join()'],
  },
  {
    code: `const $odd = { at: new Date(5), big: 10n, zero: -0, bytes: new Uint8Array([1, 2]), text: '</script>' };`,
    reads: ['$odd.at.getTime()', 'String($odd.big)', 'Object.is($odd.zero, -0)', '$odd.bytes[1]', '$odd.text'],
  },
  {
    code: `const $limits = Object.freeze({ max: VALUE, seen: new WeakSet(), note: 'planted_frozen_beside_weak' });`,
    reads: ['$limits.max', '$limits.seen.has(Math)'],
  },
  {
    code: `const $site = { title: VALUE, token: 'planted_beside_helper' };
      function $title() { const { title } = $site; return $site.token ? title : ''; }`,
    reads: ['$title()'],
    object: '$site',
    isPlain: true,
  },
  {
    code: `const $source = { size: 2, note: 'planted_source_of_mixed' };
      const $scale = { size: $source.size, apply: (k) => k * $scale.size };`,
    reads: ['$scale.apply(N)', '$scale.size'],
  },
];

const state = [
  {
    code: `let $count = VALUE;
      function $next() { return ($count += 1); }`,
    reads: ['$count'],
    writes: ['$next()'],
    change: '$next()',
  },
  {
    code: `let $current;
      const $instance = () => ($current ??= { calls: 0, label: LATER });`,
    writes: ['++$instance().calls', '$instance().label'],
  },
  {
    code: `const $cache = new Map([[0, VALUE]]);
      function $cached(key) { if (!$cache.has(key)) $cache.set(key, LATER); return $cache.get(key); }`,
    reads: ['$cache.size', '$cache.get(0)'],
    writes: ['$cached(N)'],
    change: '$cache.clear()',
  },
  {
    code: `const $seen = new WeakMap(), $owner = {};
      const $visit = (object) => $seen.set(object, ($seen.get(object) ?? 0) + 1).get(object);`,
    reads: ['$seen.has($owner)'],
    writes: ['$visit($owner)'],
  },
  {
    code: `const $state = { clicks: 0, log: [], note: 'planted_beside_state' };`,
    reads: ['$state.clicks', '$state.log.length'],
    writes: ['++$state.clicks', '$state.log.push(N)'],
    change: '$state.clicks += 10',
    object: '$state',
    isPlain: true,
  },
  {
    code: `const $store = { items: new Map(), marks: new WeakSet(), limit: VALUE, note: 'planted_beside_weak' };`,
    reads: ['$store.limit', '$store.marks.has(Math)'],
    writes: ['$store.items.set(N, 1).size', '$store.marks.add(Math).has(Math)'],
    object: '$store',
  },
  { code: `const $digit = /\\d/g;`, writes: ["$digit.exec('1a2b3')?.[0]"] },
  {
    code: `let $theme = 'light';
      function $setTheme(to) { $theme = to; }
      const $getTheme = () => $theme;
      $setTheme(VALUE);`,
    reads: ['$getTheme()', '$theme'],
    change: "$setTheme('dark')",
  },
  {
    code: `const $queue = [1, 2, 3, 4];
      const $head = $queue.shift();
      const $all = () => $queue;`,
    reads: ['$head', '$all().length'],
    writes: ['$queue.pop()'],
    change: '$all().length = 0',
  },
  {
    code: `const $store = { total: 0, add(k) { return (this.total += k); } };
      $store.add(VALUE);`,
    reads: ['$store.total'],
    writes: ['$store.add(N)'],
    change: '$store.add(5)',
  },
  {
    code: `const $items = [{ done: false }, { done: false }];`,
    reads: ['$items.filter((item) => item.done).length'],
    change: '$items.forEach((item) => { item.done = true; })',
  },
];

const functions = [
  { code: `const $format = (value) => value + ':' + LATER;`, reads: ['$format(N)', '[N].map($format)[0]'] },
  { code: `function $format(value, unit = LATER) { return \`\${value} \${unit}\`; }`, reads: ['$format(N)'] },
  {
    code: `function $even(k) { return k === 0 ? LATER : $odd(k - 1); }
      function $odd(k) { return k === 0 ? 'odd' : $even(k - 1); }`,
    reads: ['$even(N)'],
  },
  {
    code: `const $utils = { unit: 'px', add(k) { return k + this.unit; }, wrap: (k) => [k, LATER].join(), other: () => 'planted_method' };`,
    reads: ['$utils.add(N)', '$utils.wrap(N)', '$utils.unit'],
    object: '$utils',
  },
  {
    code: `const $actions = { open: () => LATER, close: (k) => -k };`,
    reads: ["$actions[N % 2 ? 'open' : 'close'](N)", 'Object.values($actions).length'],
  },
  {
    code: `const $prefixed = (prefix) => (value) => prefix + ' ' + value;
      const $euro = $prefixed(VALUE);
      const $other = $prefixed('planted_other_product');`,
    reads: ['$euro(N)', '$prefixed(1)(N)'],
  },
  {
    code: `function $createCounter(start) { let at = start; return { step: () => (at += 1), peek: () => at }; }
      const $counter = $createCounter(VALUE);
      const { step: $step, peek: $peek } = $createCounter(10);`,
    reads: ['$counter.peek()', '$peek()'],
    writes: ['$counter.step()', '$step()'],
    object: '$counter',
  },
  { code: `const $nextId = (() => { let id = 0; return () => ++id; })();`, writes: ['$nextId()'] },
  {
    code: `const { max: $max } = Math, $Bytes = Uint8Array;
      const $atLeast = $max.bind(null, 2);`,
    reads: ['$max(N, 1)', 'new $Bytes(N).length', '$atLeast(N)'],
  },
  {
    code: `const $money = new Intl.NumberFormat('en-US', { minimumFractionDigits: 2 });`,
    reads: ['$money.format(N * 1000)'],
  },
  {
    code: `function $memoize(compute) { const known = new Map(); return (k) => known.get(k) ?? known.set(k, compute(k)).get(k); }
      let $runs = 0;
      const $slow = $memoize((k) => ++$runs + k);
      $slow(1);`,
    reads: ['$runs'],
    writes: ['$slow(N)'],
  },
  {
    code: `function $label(k) { return $label.prefix + k; }
      $label.prefix = VALUE;`,
    reads: ['$label(N)', '$label.prefix'],
    change: "$label.prefix = 'new'",
    object: '$label',
  },
];

const classes = [
  {
    code: `class $Shape { static count = 0; static unit = VALUE; constructor(size) { this.size = size; } area() { return this.size + LATER; } }
      class $Square extends $Shape { sides = 4; area() { return super.area() + ':' + this.sides; } }
      const $square = new $Square(3);`,
    reads: ['new $Square(N).area()', '$Square.unit', '$square.area()', '($square instanceof $Shape)', '$square.size'],
    writes: ['++$Shape.count'],
    change: '$square.size = 50',
  },
  {
    code: `class $Ticket { static #last = 0; #id = ++$Ticket.#last; get id() { return this.#id; } }
      const $first = new $Ticket();`,
    reads: ['$first.id'],
    writes: ['new $Ticket().id'],
    object: '$first',
  },
  {
    code: `class $Ink { name = VALUE; }
      class $Skin { static base = new $Skin(); static { this.ready = true; } ink = new $Ink(); }`,
    reads: ['$Skin.base.ink.name', '$Skin.ready'],
  },
  {
    code: `class $Bus { listeners = []; on(listener) { this.listeners.push(listener); } emit(k) { return this.listeners.map((listener) => listener(k)).join(); } }
      const $bus = new $Bus();
      $bus.on((k) => k + LATER);`,
    reads: ['$bus.emit(N)', '$bus.listeners.length'],
    object: '$bus',
  },
  {
    code: `function $Vector(x) { this.x = x; }
      $Vector.prototype.scale = function (k) { return this.x * k + LATER; };
      $Vector.zero = new $Vector(0);`,
    reads: ['new $Vector(2).scale(N)', '$Vector.zero.x'],
  },
  {
    code: `class $Panel {}
      Object.assign($Panel.prototype, { title() { return LATER; } });
      Object.defineProperty($Panel, 'kind', { value: VALUE });`,
    reads: ['new $Panel().title()', '$Panel.kind'],
  },
  {
    code: `const $kinds = [];
      class $Widget { static { $kinds.push('widget'); } constructor(id) { $kinds.push(id); } }
      new $Widget(VALUE);`,
    reads: ['$kinds.join()'],
    writes: ['(new $Widget(N) instanceof $Widget)'],
  },
  {
    code: `class $Tally { total = 0; add(k) { return (this.total += k); } }
      const $tally = new $Tally();`,
    reads: ['$tally.total'],
    writes: ['$tally.add(N)'],
    change: '$tally.add(7)',
    object: '$tally',
  },
];

const setUp = [
  {
    code: `const $table = [];
      for (let i = 0; i < 4; i++) $table[i] = i + VALUE;`,
    reads: ['$table[N]', '$table.length'],
  },
  {
    code: `const $registry = new Map();
      function $register(key, make) { $registry.set(key, make); return $registry.size; }
      $register('a', () => LATER);`,
    reads: ["$registry.get('a')()", '$registry.size'],
    writes: ["$register('k' + N, () => 0)"],
    change: "$register('a', () => 'replaced')",
  },
  {
    code: `const $options = { gap: 1 };
      Object.assign($options, { gap: VALUE, pad: 2 });`,
    reads: ['$options.gap', 'JSON.stringify($options)'],
    change: 'Object.assign($options, { gap: 77 })',
  },
  {
    code: `const $options = { gap: 1 };
      $options.pad = VALUE;
      $options.note = 'planted_assigned_sibling';`,
    reads: ['$options.gap', '$options.pad'],
    object: '$options',
    isPlain: true,
  },
  {
    code: `const $byName = Object.create(null);
      ['a', 'b'].forEach((name, index) => { $byName[name] = index; });`,
    reads: ['$byName.b', 'Object.keys($byName).join()', '(typeof $byName.toString)'],
    change: 'delete $byName.b',
  },
  {
    code: `function $fill(target, value) { target.push(value); }
      const $list = [3, 1];
      $fill($list, VALUE);
      $list.sort();`,
    reads: ['$list.join()', '$list[0]'],
    change: '$fill($list, 0)',
  },
  {
    code: `const $layout = { margin: { top: 1 } };
      const $margin = $layout.margin;
      $margin.top = VALUE;`,
    reads: ['$layout.margin.top', '$margin.top'],
    change: '$margin.top = 66',
    object: '$layout',
    isPlain: true,
  },
  {
    code: `const $rows = [{ id: 1 }, { id: 2 }];
      for (const row of $rows) row.label = row.id + VALUE;`,
    reads: ['$rows[0].label', 'JSON.stringify($rows)'],
  },
  {
    code: `let $mode = 'plain';
      const $before = $mode;
      if (VALUE) $mode = 'rich';`,
    reads: ['$mode', '$before'],
  },
  {
    code: `var $Level;
      (function (Level) { Level[(Level.Low = 0)] = 'Low'; Level[(Level.High = 1)] = 'High'; })($Level || ($Level = {}));`,
    reads: ['$Level.High', '$Level[N % 2]'],
  },
  {
    code: `const $routes = {}, $marks = new WeakMap();
      const $route = (path) => { $routes[path] = path.length; $marks.set($routes, path); };
      for (const path of ['/', '/a']) $route(path);`,
    reads: ["$routes['/a']", '$marks.get($routes)'],
    change: "$route('/b')",
  },
  {
    code: `const $colours = { text: 'black' };
      const $palette = { colours: $colours, marks: new WeakSet() };
      $palette.colours.text = VALUE;`,
    reads: ['$colours.text', '$palette.colours.text', '$palette.marks.has($colours)'],
    change: "$palette.colours.text = 'red'",
  },
];

const surroundings = [
  {
    code: `const $config = { step: VALUE, home: process.env.PAGE_HOME, started: Date.now() };`,
    reads: ['$config.step'],
    needsProject: true,
  },
  { code: `const $year = () => new Date().getFullYear() > 2000;`, reads: ['$year()'] },
  {
    code: `const $seed = Math.random(), $born = Date.now();
      const $jitter = (k) => k + $seed;
      function $age() { return Date.now() - $born; }`,
    reads: ['$jitter(N)', '$age()'],
    isPagesOwn: true,
  },
  {
    code: `const $scratch = new Date();`,
    writes: ['($scratch.setTime(N), $scratch.getUTCFullYear())'],
    isPagesOwn: true,
  },
  { code: `const $home = process.env.PAGE_HOME;`, reads: ['$home.length'], isRefused: true },
  { code: `const $started = performance.now();`, reads: ['$started'], isRefused: true },
  {
    code: `const $makeId = () => Math.random() + Date.now();
      const $build = { id: $makeId() };`,
    reads: ['$build.id'],
    isRefused: true,
  },
  {
    code: `const $flags = { debug: false };
      if (process.env.PAGE_HOME) $flags.debug = true;`,
    reads: ['$flags.debug'],
    isRefused: true,
  },
];

export const PIECES = [...constants, ...state, ...functions, ...classes, ...setUp, ...surroundings];
