import { fileURLToPath } from 'node:url';

export default {
  // No look-up of newer releases.
  experimental: { agentUpgrade: false },
  turbopack: {
    root: fileURLToPath(new URL('../..', import.meta.url)),
    rules: {
      '*.{js,jsx,ts,tsx}': {
        condition: { all: [{ not: 'foreign' }, { content: /unplugin-stringified/ }] },
        loaders: [{ loader: 'unplugin-stringified/loader', options: { strict: true, report: 'sites.json' } }],
      },
    },
  },
};
