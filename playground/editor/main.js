import { byId, element } from './dom.js';
import { run } from './preview.js';
import { showResult } from './results.js';
import { setSource, showModules } from './source.js';

const TYPING_PAUSE_MS = 200;

const { examples, modules } = await (await fetch('/editor/examples')).json();
const controls = byId('options').elements;
/** By example: what was typed over it, so that looking at another one loses nothing. */
const drafts = new Map();
let example;
let bundles;
let pauseTimer;
let latestRequest;

function readDraft() {
  const { language, carry, target, minify } = controls;
  const options = {
    carry: carry.value !== 'false' && carry.value,
    minify: minify.checked,
    target: target.value || undefined,
  };
  return { code: byId('source').value, language: language.value, options };
}

function writeDraft({ code, language, options: { carry = 'static', target = '', minify = false } }) {
  setSource(code);
  controls.language.value = language;
  controls.carry.value = carry;
  controls.target.value = target;
  controls.minify.checked = minify;
}

async function requestCompile(signal) {
  const failure = (message) => ({ sites: [], diagnostics: [{ severity: 'error', message }] });
  try {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch('/editor/compile', {
      method: 'POST',
      headers,
      body: JSON.stringify(readDraft()),
      signal,
    });
    return response.ok ? await response.json() : failure(await response.text());
  } catch {
    return failure('The playground’s server did not answer. Is `npm run dev` still running?');
  }
}

function runChosenBuild() {
  run(bundles?.[byId('build').elements.build.value].code);
}

/** Compiles after `delay`. An answer to any earlier text is dropped from now on. */
function refresh(delay) {
  clearTimeout(pauseTimer);
  latestRequest?.abort();
  latestRequest = new AbortController();
  const { signal } = latestRequest;
  document.querySelector('main').ariaBusy = 'true';
  byId('reset').hidden = !drafts.has(example);
  pauseTimer = setTimeout(async () => {
    const result = await requestCompile(signal);
    if (signal.aborted) return;
    showResult(result);
    bundles = result.bundles;
    runChosenBuild();
    document.querySelector('main').ariaBusy = 'false';
  }, delay);
}

function onEdit() {
  drafts.set(example, readDraft());
  refresh(TYPING_PAUSE_MS);
}

function openExample() {
  example = examples.find(({ id }) => `#/${id}` === location.hash) ?? examples[0];
  for (const link of byId('examples').children) link.ariaCurrent = link.hash === `#/${example.id}` ? 'true' : null;
  byId('examples').querySelector('[aria-current]').scrollIntoView({ block: 'nearest', inline: 'nearest' });
  byId('title').textContent = example.title;
  byId('lesson').textContent = example.lesson;
  byId('build').reset();
  writeDraft(drafts.get(example) ?? example);
  refresh(0);
}

showModules(modules);
byId('examples').append(...examples.map(({ id, title }) => element('a', { href: `#/${id}` }, title)));
byId('source').addEventListener('input', onEdit);
byId('options').addEventListener('change', onEdit);
byId('build').addEventListener('change', runChosenBuild);
byId('reset').addEventListener('click', () => {
  drafts.delete(example);
  openExample();
  byId('source').focus();
});
addEventListener('hashchange', openExample);
openExample();
