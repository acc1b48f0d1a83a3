import { MAX_ENTRIES } from '../frame/console.js';
import { byId, element } from './dom.js';

const MAX_SHOWN_LENGTH = 50_000;

let frame;

// Typed code can post anything from the frame, so each message is taken as text and nothing more.
addEventListener('message', ({ source, data }) => {
  if (!frame || source !== frame.contentWindow) return;
  if (data?.kind === 'page' && typeof data.html === 'string') showPage(data.html.trim());
  if (data?.kind === 'log' && typeof data.text === 'string') log(data.text, data.level);
});

function showPage(html) {
  byId('html').textContent = html.length > MAX_SHOWN_LENGTH ? `${html.slice(0, MAX_SHOWN_LENGTH)}…` : html;
  byId('page').hidden = byId('frame').hidden = html === '';
}

function log(text, level) {
  const className = level === 'error' || level === 'warning' ? level : '';
  const list = byId('console');
  if (list.children.length < MAX_ENTRIES) list.append(element('li', { className }, element('pre', {}, text)));
}

/** Runs a bundle in a new frame, so that nothing is left of the last one. With no bundle, it only clears. */
export function run(bundle) {
  frame?.remove();
  frame = undefined;
  byId('console').replaceChildren();
  if (bundle === undefined) {
    showPage('');
    log('Nothing runs until the code builds.');
    return;
  }
  frame = element('iframe', { title: 'Your page', sandbox: 'allow-scripts', src: '/editor/frame' });
  frame.addEventListener('load', ({ target }) => target.contentWindow.postMessage(bundle, '*'), { once: true });
  byId('frame').append(frame);
}
