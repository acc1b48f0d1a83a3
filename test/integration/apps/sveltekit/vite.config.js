import adapter from '@sveltejs/adapter-node';
import { sveltekit } from '@sveltejs/kit/vite';
import stringified from 'unplugin-stringified/vite';

export default { plugins: [sveltekit({ adapter: adapter() }), stringified({ strict: true, report: 'sites.json' })] };
