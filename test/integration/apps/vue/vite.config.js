import vue from '@vitejs/plugin-vue';
import stringified from 'unplugin-stringified/vite';

export default { plugins: [vue(), stringified({ report: 'sites.json', strict: true })] };
