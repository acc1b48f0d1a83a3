import { script } from 'unplugin-stringified';

function render(name) {
  const greet = script(() => document.body.append('Hi, ' + name));
  return `<script>${greet}</script>`;
}

export default render('reader');
