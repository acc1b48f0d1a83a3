import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts}'],
    exclude: ['**/node_modules/**', 'test/fixtures/**', 'test/integration/**'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
