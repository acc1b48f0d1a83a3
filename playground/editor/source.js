// The source pane: a plain textarea over a coloured copy of its text. Tab is left to move the focus.
import { byId, element } from './dom.js';
import { highlight } from './highlight.js';

const field = byId('source');
const copy = byId('highlighted');

field.addEventListener('input', () => highlight(copy, field.value));
field.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || event.isComposing) return;
  const line = field.value.slice(0, field.selectionStart).split('\n').at(-1);
  const indent = /^[ \t]*/.exec(line)[0] + (/[([{]$/.test(line) ? '  ' : '');
  // The only way to insert text that keeps the undo history.
  if (document.execCommand('insertText', false, `\n${indent}`)) event.preventDefault();
});

export function setSource(code) {
  field.value = code;
  highlight(copy, field.value);
}

/** Tints each line that has a site or a diagnostic. */
export function markLines(marks) {
  for (const line of copy.children) line.className = '';
  for (const { line, tone } of marks) copy.children[line - 1]?.setAttribute('class', `marked ${tone}`);
}

export function moveCaretTo({ line, column }) {
  const linesAbove = field.value.split('\n').slice(0, line - 1);
  const offset = linesAbove.reduce((sum, text) => sum + text.length + 1, column - 1);
  field.focus({ preventScroll: true });
  field.setSelectionRange(offset, offset);
  copy.children[line - 1]?.scrollIntoView({ block: 'nearest' });
}

/** Lists the modules that can be imported, below the source. */
export function showModules(modules) {
  for (const { specifier, code } of modules) {
    const view = element('pre', { className: 'code' });
    highlight(view, code.trimEnd());
    byId('modules').append(element('details', {}, element('summary', {}, `${specifier}, which you can import`), view));
  }
}
