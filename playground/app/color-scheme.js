export const STORAGE_KEY = 'theme';

export function preferredTheme() {
  const isDark = matchMedia('(prefers-color-scheme: dark)').matches;
  return localStorage.getItem(STORAGE_KEY) ?? (isDark ? 'dark' : 'light');
}
