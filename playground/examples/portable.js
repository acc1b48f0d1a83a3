import { portable } from 'unplugin-stringified';
import { slugify } from './text.js';

// Like page.evaluate, this knows a function only by its text.
const evaluate = (fn, argument) => `
<script>
  document.body.append((${fn})(${JSON.stringify(argument)}));
</script>`;

const link = portable((title) => '/docs/' + slugify(title));

export default evaluate(link, 'Getting Started');
