import { svelte } from '@sveltejs/vite-plugin-svelte';
import stringified from 'unplugin-stringified/vite';

export default { plugins: [svelte(), stringified({ report: 'sites.json', strict: true })] };
