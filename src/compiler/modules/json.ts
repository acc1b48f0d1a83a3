// Gives a JSON file the form of an ES module.
/** The module that bundlers make of a JSON file: its value by default, and its top-level keys by name. */
export function jsonAsModule(text: string): string {
  const json = text.replace(/^\uFEFF/, '');
  const value: unknown = JSON.parse(json);
  const keys = typeof value === 'object' && value && !Array.isArray(value) ? Object.keys(value) : [];
  const named = keys
    .filter((key) => key !== 'default' && /^[A-Za-z_$][\w$]*$/.test(key))
    .map((key) => `const $${key} = json.${key}; export { $${key} as ${key} };`);
  return `const json = JSON.parse(${JSON.stringify(json)}); export { json as default }; ${named.join('')}`;
}
