import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts}'],
    exclude: ['**/node_modules/**', 'test/fixtures/**', 'test/integration/**'],
    tags: [{ name: 'slow', description: 'Takes seconds by its nature. `npm run test:quick` leaves it out.' }],
    // Node loads the built package much faster than Vite transforms it.
    server: {
      deps: { external: [new RegExp(`^${import.meta.dirname.replaceAll('\\', '/').replace(/\W/g, '\\$&')}/dist/`)] },
    },
    // Most tests wait on a child process, and by default two cores would get one worker.
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    chaiConfig: { truncateThreshold: 600 },
  },
});
