import { stringified } from 'unplugin-stringified';

let last = 0;
const issued = new Map();
const digits = new Intl.NumberFormat('en', {
  minimumIntegerDigits: 3,
});

const desk = stringified({
  take({ target }) {
    issued.set(++last, new Date());
    target.textContent = 'Ticket ' + digits.format(issued.size);
  },
});

export default `
<script>${desk}</script>
<button onclick="${desk.take}">Take a ticket</button>`;
