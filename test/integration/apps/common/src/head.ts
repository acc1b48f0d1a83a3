import { serialize } from 'unplugin-stringified';
import { themeFor } from './settings.ts';

const applyTheme = serialize((): void => {
  document.documentElement.dataset.theme = themeFor(matchMedia('(prefers-color-scheme: dark)').matches);
});

export const head = `<script>(${applyTheme})()</script>`;
