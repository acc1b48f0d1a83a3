import { stringified } from 'unplugin-stringified';

const money = (cents) => '$' + (cents / 100).toFixed(2);

function renderCart(prices) {
  const cart = stringified({
    prices,
    total({ target }) {
      const sum = this.prices.reduce((a, b) => a + b);
      target.textContent = money(sum);
    },
  });
  return `
<script>${cart}</script>
<button onclick="${cart.total}">Add up</button>`;
}

export default renderCart([1250, 499]) + renderCart([99]);
