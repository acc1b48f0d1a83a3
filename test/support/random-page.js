// Generates programs that send functions to a page, from the pieces of page-pieces.js. page-layout.js makes their files.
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
 * The server's own work, which reaches the page's state and must stay behind. `READ` is a primitive from a piece,
 * `OBJECT` a piece's object, and `PLAIN` one that reaches only plain data: a project's function that is handed any
 * other state, for its effect, may be set-up. `route` and `listen` are from the package `web`; `onRequest` is a global.
 */
const SERVER_WORK = [
  `console.log('planted_logged', READ);`,
  `console.log('planted_logged_object', OBJECT);`,
  `export const $banner = 'planted_unrelated' + READ;`,
  `if (READ === 'planted_compared') throw new Error('planted_thrown');`,
  `if (!process.env.PAGE_HOME) throw new Error('planted_thrown' + READ);`,
  `OBJECT.audit = 'planted_unread_member';`,
  `OBJECT.audit = process.env.PAGE_HOME + 'planted_unread_member';`,
  `class $Pool { constructor(state, name) { this.state = state; this.name = name; } }
   export const $pool = new $Pool(OBJECT, 'planted_instance');`,
  `function $describe(state, name) { return name + typeof state; }
   const $summary = $describe(OBJECT, 'planted_result');`,
  `const $audited = [];
   function $audit(state, name) { $audited.push(name + Object.keys(state)); }
   $audit(PLAIN, 'planted_call');`,
  `listen(OBJECT, 'planted_package_call');`,
  `setInterval(() => console.log('planted_timer', READ), 1000);`,
  `onRequest(() => 'planted_route' + READ);`,
  `route('/planted_path', () => 'planted_route' + READ);`,
];

/** Ways to put the function `CHANGE` to use. Those that export it only count in the module of the calls. */
const HANDED_OUT = [`onRequest(CHANGE);`, `route('/planted_path', () => CHANGE());`, `setTimeout(CHANGE, 1000);`];
const EXPORTED = [`export function $handle() { return CHANGE(); }`, `export const $handle = CHANGE;`];

/**
 * `random` gives an integer from 0 up to its argument, which is excluded. The program is a list of `statements` in
 * `parts` that load in order. The last part exports `render0` and so on, one for each of `kinds`. In a statement,
 * `$3` stands for `names[3]`, which belongs to the first statement that has it.
 *
 * `mayWarn`: it has something that may be refused, or a change that is in use. `fitsPackage`: it means the same with
 * all parts but the last in a package.
 */
export function randomPage(random) {
  const pick = (items) => items[random(items.length)];
  const oneIn = (count) => random(count) === 0;
  const parts = 2 + random(3);
  const lastPart = parts - 1;
  const program = { parts, names: [], statements: [], kinds: [], mayWarn: false, fitsPackage: true };
  /** The pieces so far, each with its part and what stands for its names. */
  const placed = [];

  const newName = (base) => `$${program.names.push(base) - 1}`;
  /** Puts the stand-in for each `$name`, a new one unless `names` has it. */
  const spell = (text, names = {}) => text.replace(/\$([a-z]\w*)/gi, (_, base) => (names[base] ??= newName(base)));

  function add(part, code, more) {
    for (const line of code.split(/\n\s*/)) program.statements.push({ part, code: line, ...more });
  }

  /** An expression that uses an earlier piece, and whether it may change state. */
  function use({ number = String(random(3)), mayWrite }) {
    const usesOf = ({ reads = [], writes = [], callsWriter }) =>
      mayWrite ? [...reads, ...writes] : callsWriter ? [] : reads;
    const candidates = placed.filter((piece) => usesOf(piece).length > 0);
    if (candidates.length === 0) return { code: number };
    // Later pieces lead to earlier ones.
    const piece = candidates[Math.max(random(candidates.length), random(candidates.length))];
    const text = pick(usesOf(piece));
    const writes = piece.callsWriter || piece.writes?.includes(text);
    return { code: spell(text.replace(/\bN\b/g, number), piece.names), writes, piece };
  }

  function addPiece(part) {
    let piece = pick(PIECES);
    if (piece.isRefused) piece = oneIn(2) ? piece : pick(PIECES);
    const own = { ...piece, part, names: {}, callsWriter: false };
    const code = spell(piece.code, own.names).replace(/VALUE|LATER/g, (hole) => {
      if (oneIn(2)) return String(random(9));
      const used = use({ mayWrite: hole === 'LATER' || oneIn(6) });
      own.callsWriter ||= hole === 'LATER' && used.writes;
      own.isPlain &&= !used.piece;
      own.isPagesOwn ||= used.piece?.isPagesOwn;
      program.mayWarn ||= hole === 'VALUE' && Boolean(used.piece?.isPagesOwn);
      return used.code;
    });
    add(part, code, { json: piece.json });
    placed.push(own);
    program.mayWarn ||= Boolean(piece.isRefused);
    program.fitsPackage &&= !piece.needsProject;
  }

  function addServerWork(part) {
    const objects = placed.filter(({ object }) => object);
    const owners = { OBJECT: objects, PLAIN: objects.filter(({ isPlain }) => isPlain) };
    const isPossible = (work) => Object.entries(owners).every(([hole, all]) => all.length > 0 || !work.includes(hole));
    const code = spell(pick(SERVER_WORK.filter(isPossible))).replace(/READ|OBJECT|PLAIN/g, (hole) => {
      if (hole === 'READ') return use({ mayWrite: false }).code;
      const { object, names } = pick(owners[hole]);
      return spell(object, names);
    });
    add(part, code, { isServers: true });
  }

  function someChange() {
    const pieces = placed.filter(({ change }) => change);
    if (pieces.length === 0) return undefined;
    const { change, names } = pick(pieces);
    return spell(change, names);
  }

  /** A change as the modules load is set-up, whichever of them makes it. */
  function addSetUp(part) {
    const change = someChange();
    if (change) add(part, `${change};`);
  }

  function addLaterChange(part) {
    const change = someChange();
    if (!change) return;
    const name = newName('change');
    const declaration = `function ${name}() { ${change}; return 'planted_server_code'; }`;
    if (oneIn(2)) return add(part, declaration, { isServers: true, isUnusedExport: oneIn(2) });
    add(part, declaration, { isServers: true });
    const [user, form] = oneIn(2) ? [pick([part, lastPart]), pick(HANDED_OUT)] : [lastPart, pick(EXPORTED)];
    add(
      user,
      spell(form).replace('CHANGE', () => name),
      { isServers: true },
    );
    program.mayWarn = true;
  }

  function addSite(index) {
    const body = () =>
      `[${Array.from({ length: 1 + random(3) }, () => use({ number: 'n', mayWrite: true }).code).join(', ')}]`;
    const run = () => {
      if (oneIn(2)) return `(n) => ${body()}`;
      // Only a part that can import every piece without a cycle.
      const first = placed.at(-1).part;
      const name = newName('onPage');
      const code = oneIn(2) ? `function ${name}(n) { return ${body()}; }` : `const ${name} = (n) => ${body()};`;
      add(first + random(parts - first), code);
      return name;
    };
    const { kind, call } = pick(SITES);
    add(lastPart, `export const render${index} = (one) => ${call({ run, body })};`);
    program.kinds.push(kind);
  }

  for (let part = 0; part < parts; part++) {
    for (let count = random(3) + (part === lastPart ? 0 : 1); count > 0; count--) addPiece(part);
    if (oneIn(4)) addSetUp(part);
    for (let count = random(3); count > 0; count--) addServerWork(part);
    if (oneIn(4)) addLaterChange(part);
  }
  for (let index = 0, count = oneIn(4) ? 2 : 1; index < count; index++) addSite(index);
  program.fitsPackage &&= !program.mayWarn;
  return program;
}
