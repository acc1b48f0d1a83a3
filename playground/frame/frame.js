// The sandboxed frame. The bundle runs in a worker, so the page shares no scope with it and a loop in it can be ended.
/* global WORKER_SOURCE */
import { forwardConsole } from './console.js';

const RENDER_LIMIT_MS = 3000;

const post = (message) => parent.postMessage(message, '*');

function render(bundle) {
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(WORKER_SOURCE)}`);
  let isShown = false;
  // It lives on after its page, so that what it logs later still arrives.
  setTimeout(() => {
    worker.terminate();
    if (isShown) return;
    console.error(`The module was stopped: it did not finish in ${RENDER_LIMIT_MS / 1000} s.`);
    show('');
  }, RENDER_LIMIT_MS);

  function show(html) {
    isShown = true;
    post({ kind: 'page', html });
    // Unlike innerHTML, this runs the page's scripts. The message leaves first, in case one of them never ends.
    setTimeout(() => document.body.append(document.createRange().createContextualFragment(html)));
  }
  worker.addEventListener('message', ({ data }) => (data?.kind === 'page' ? show(data.html) : post(data)));
  worker.postMessage(bundle);
}

forwardConsole(post);
addEventListener('message', ({ data }) => render(data), { once: true });
