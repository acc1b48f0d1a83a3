import { stringified } from 'unplugin-stringified';
import { plural } from './text.js';

const counter = stringified({
  count: 0,
  add({ target }) {
    target.textContent = plural(++this.count, 'click');
  },
});

export default `
<script>${counter}</script>
<button onclick="${counter.add}">Click me</button>`;
