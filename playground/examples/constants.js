import { serialize } from 'unplugin-stringified';
import { slugify } from './text.js';

const BASE = '/docs/';
const TITLES = ['Getting Started', 'Stored Formats'];
const route = (title) => [title, BASE + slugify(title)];

const routes = serialize(new Map(TITLES.map(route)));

export default `
<p id="out"></p>
<script>
  out.textContent = ${routes}.get('Stored Formats');
</script>`;
