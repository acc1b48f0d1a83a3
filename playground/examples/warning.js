import { stringified } from 'unplugin-stringified';

let step = 1;
export const setStep = (value) => (step = value);

const counter = stringified({
  count: 0,
  add({ target }) {
    target.textContent = this.count += step;
  },
});

export default `
<script>${counter}</script>
<button onclick="${counter.add}">Click to see it fail</button>`;
