import { afterAll, beforeAll } from 'vitest';
import { launchBrowser } from '../support/browser.js';

/** One tab for a suite, since opening one is slow. Gives a function that blanks it, and collects its errors anew. */
export function useTab() {
  let browser, page, errors;
  beforeAll(async () => {
    browser = await launchBrowser();
    page = await browser.newPage();
    page.on('pageerror', (error) => errors?.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors?.push(message.text()));
  });
  afterAll(() => browser?.close());

  return async ({ colorScheme = 'light', width = 1280 } = {}) => {
    await page.goto('about:blank');
    await Promise.all([page.emulateMedia({ colorScheme }), page.setViewportSize({ width, height: 720 })]);
    errors = [];
    return { page, errors };
  };
}
