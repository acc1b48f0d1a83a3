import { pretty } from 'unplugin-stringified/pretty';

export const MAX_ENTRIES = 100;
const MAX_ENTRY_LENGTH = 5000;

function describe(value) {
  try {
    return value instanceof Error ? String(value) : pretty(value);
  } catch {
    return Object.prototype.toString.call(value);
  }
}

/** Hands what this realm logs, throws or rejects with to `post`, as text. */
export function forwardConsole(post) {
  let count = 0;
  function forward(level, values) {
    if (count++ >= MAX_ENTRIES) return;
    post({ kind: 'log', level, text: values.map(describe).join(' ').slice(0, MAX_ENTRY_LENGTH) });
  }
  for (const [method, level] of Object.entries({ log: 'log', info: 'log', warn: 'warning', error: 'error' })) {
    console[method] = (...values) => forward(level, values);
  }
  addEventListener('unhandledrejection', (event) => forward('error', [event.reason]));
  addEventListener('error', (event) => {
    event.preventDefault();
    forward('error', [event.error ?? event.message]);
  });
}
