import { stringified } from 'unplugin-stringified';

const secondsSince = (date) => Math.round((Date.now() - date) / 1000);

export function createVisit(name) {
  return stringified({
    name,
    renderedAt: new Date(),
    greet() {
      const age = secondsSince(this.renderedAt);
      document.querySelector('#greeting').value = `Hello, ${this.name}. Rendered ${age} s ago.`;
    },
  });
}
