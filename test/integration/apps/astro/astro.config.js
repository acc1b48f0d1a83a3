import node from '@astrojs/node';
import stringified from 'unplugin-stringified/vite';

export default {
  output: 'server',
  adapter: node({ mode: 'standalone' }),
  devToolbar: { enabled: false },
  vite: { plugins: [stringified({ strict: true, report: 'sites.json' })] },
};
