import { reactRouter } from '@react-router/dev/vite';
import stringified from 'unplugin-stringified/vite';

export default {
  plugins: [reactRouter(), stringified({ strict: true, report: 'sites.json' })],
  // The apps share the suite's packages.
  server: { fs: { allow: ['../..'] } },
};
