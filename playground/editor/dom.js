export const byId = (id) => document.getElementById(id);

/** Children that are strings become text nodes, which is how typed text stays text. Absent ones are left out. */
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}
