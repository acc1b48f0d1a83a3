import { stringify } from 'unplugin-stringified/json';
import { pretty } from 'unplugin-stringified/pretty';
import { serialize } from 'unplugin-stringified/s14e';

const stock = { sizes: new Set(['S', 'M']), sold: 12n };

console.log(pretty(stock, { indent: 0 }));
console.log(stringify(stock));
console.log(serialize(stock));
