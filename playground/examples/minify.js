import { stringified } from 'unplugin-stringified';

const dice = stringified({
  roll(event) {
    // Minifying drops this comment and shortens the names.
    const numberOfSides = event.target.dataset?.sides ?? 6;
    const result = Math.ceil(Math.random() * numberOfSides);
    event.target.textContent = 'Rolled ' + result;
  },
});

export default `
<script>${dice}</script>
<button data-sides="20" onclick="${dice.roll}">Roll</button>`;
