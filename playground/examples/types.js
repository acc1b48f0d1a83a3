import { serialize } from 'unplugin-stringified';
import { defineType } from 'unplugin-stringified/types';

class Money {
  constructor(cents) {
    this.cents = cents;
  }
  format() {
    return '$' + (this.cents / 100).toFixed(2);
  }
}

const money = defineType({
  is: (value) => value instanceof Money,
  pack: (value) => value.cents,
  unpack: (cents) => new Money(cents),
});

const order = { price: new Money(1250) };

export default `
<script>
  const order = ${serialize(order, { types: [money] })};
  document.body.append(order.price.format());
</script>`;
