import { stringified } from 'unplugin-stringified';

let step = 1;

const counter = stringified({
  count: 0,
  add({ target }) {
    target.textContent = 'Count: ' + (this.count += step);
  },
});

function render(chosenStep) {
  step = chosenStep;
  return `
<script>${counter}</script>
<button onclick="${counter.add}">Add ${step}</button>`;
}

export default render(10);
