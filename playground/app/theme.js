import { stringified } from 'unplugin-stringified';
import { preferredTheme, STORAGE_KEY } from './color-scheme.js';

export const theme = stringified({
  apply() {
    document.documentElement.dataset.theme = preferredTheme();
  },
  toggle() {
    localStorage.setItem(STORAGE_KEY, preferredTheme() === 'dark' ? 'light' : 'dark');
    this.apply();
  },
});
