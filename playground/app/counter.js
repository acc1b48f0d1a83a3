import { stringified } from 'unplugin-stringified';

export const counter = stringified({
  count: 0,
  decrement() {
    this.show(--this.count);
  },
  increment() {
    this.show(++this.count);
  },
  show(count) {
    document.querySelector('#count').value = count;
  },
});
