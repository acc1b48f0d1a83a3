export const THEMES = ['light', 'dark'];

export function systemTheme() {
  const query = matchMedia('(prefers-color-scheme: dark)');
  return query.matches ? 'dark' : 'light';
}
