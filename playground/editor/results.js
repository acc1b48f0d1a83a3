import { byId, element } from './dom.js';
import { highlight } from './highlight.js';
import { markLines, moveCaretTo } from './source.js';

const number = (value) => value.toLocaleString('en').replace('-', '−');
const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? '' : 's'}`;
const isInEditor = ({ file }) => /^main\.[jt]s$/.test(file);

function bar(share, className = '') {
  const node = element('i', { className });
  node.style.width = `${100 * share}%`;
  return node;
}

function heading(tone, place, detail) {
  const label = `${place.file}:${place.line}:${place.column}`;
  const link = isInEditor(place)
    ? element('button', { className: 'place', onclick: () => moveCaretTo(place) }, label)
    : place.file && element('code', {}, label);
  const badge = element('span', { className: `outcome ${tone}` }, tone);
  return element('div', { className: 'heading' }, badge, link, detail && element('small', {}, detail));
}

/** Messages quote code in backticks. */
const prose = (text) => text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? element('code', {}, part) : part));
const fact = (name, ...content) => element('p', {}, element('b', {}, `${name} `), ...content);

/** A row for each name or package, heaviest first, labelled with those of its members that go along. */
function weights({ carried, carriedBytes }) {
  const ownerOf = (label) => (Object.hasOwn(carriedBytes, label) ? label : label.split(/[.[]/)[0]);
  const sizes = new Map(Object.entries(carriedBytes));
  const heaviest = Math.max(1, ...sizes.values());
  const rows = Array.from(Map.groupBy(carried, ownerOf), ([owner, labels]) => ({ labels, bytes: sizes.get(owner) }))
    .sort((a, b) => (b.bytes ?? 0) - (a.bytes ?? 0))
    .map(({ labels, bytes }) =>
      element(
        'tr',
        {},
        element('th', { scope: 'row' }, element('code', {}, labels.join(', '))),
        element('td', { ariaHidden: 'true' }, bytes !== undefined && bar(bytes / heaviest)),
        element('td', {}, bytes === undefined ? 'not measured' : count(bytes, 'byte')),
      ),
    );
  return element('table', { className: 'weights' }, element('caption', {}, 'Carries:'), element('tbody', {}, ...rows));
}

function siteItem(site) {
  const { outcome, bytes, reason, carried, csp } = site;
  return element(
    'li',
    {},
    heading(outcome, site, bytes !== undefined && `${count(bytes, 'byte')} of text`),
    reason && fact('Not folded:', ...prose(reason)),
    carried && weights(site),
    csp && element('details', {}, element('summary', {}, 'CSP sources'), element('pre', {}, csp.join('\n'))),
  );
}

function diagnosticItem(diagnostic) {
  const { severity, message, frame } = diagnostic;
  return element(
    'li',
    {},
    heading(severity, diagnostic),
    element('p', {}, ...prose(message)),
    frame && element('pre', { className: 'frame' }, frame),
  );
}

function summarise({ sites, diagnostics, bundles }) {
  const outcomes = Object.entries(Object.groupBy(sites, ({ outcome }) => outcome));
  const severities = Object.entries(Object.groupBy(diagnostics, ({ severity }) => severity));
  return [
    ...(bundles && sites.length === 0 ? ['no call sites'] : []),
    ...outcomes.map(([outcome, { length }]) => `${length} ${outcome}`),
    ...severities.map(([severity, { length }]) => count(length, severity)),
  ].join(', ');
}

function showSizes(bundles) {
  const saved = bundles ? bundles.without.bytes - bundles.with.bytes : 0;
  byId('saved').textContent = bundles ? number(saved) : '–';
  byId('saved').className = saved > 0 ? 'folded' : saved < 0 ? 'warning' : '';
  byId('saved-unit').textContent = !bundles
    ? 'no bundle to measure'
    : `bytes saved${saved < 0 ? ': the bundle grew' : ''}`;
  const rows = Object.entries(bundles ?? {}).flatMap(([build, { bytes, gzipBytes }]) => {
    const share = bytes / Math.max(bundles.with.bytes, bundles.without.bytes);
    const size = `${number(bytes)} (gzip ${number(gzipBytes)})`;
    return [element('span', {}, `${build} plugin`), bar(share, build), element('span', {}, size)];
  });
  byId('sizes').replaceChildren(...rows);
}

export function showResult(result) {
  const { code, sites, diagnostics, bundles } = result;
  highlight(byId('output'), code ?? '// No output: see the error.');
  byId('sites').replaceChildren(...sites.map(siteItem));
  byId('diagnostics').replaceChildren(...diagnostics.map(diagnosticItem));
  byId('status').textContent = summarise(result);
  showSizes(bundles);
  markLines([
    ...sites.map(({ line, outcome }) => ({ line, tone: outcome })),
    ...diagnostics.filter(isInEditor).map(({ line, severity }) => ({ line, tone: severity })),
  ]);
}
