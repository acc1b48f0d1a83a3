import { serialize } from 'unplugin-stringified';

const state = serialize({
  released: new Date('2024-05-01T00:00:00Z'),
  tags: new Set(['ssr', 'csp']),
  slug: /^[a-z-]+$/,
  note: '</script> stays text',
});

export default `
<p id="out"></p>
<script>
  const { tags, note } = ${state};
  out.textContent = tags.size + ' tags, and ' + note;
</script>`;
