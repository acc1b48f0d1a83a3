// Gives the tree of `@astrojs/compiler`, which Astro used before 7, the shape of its successor's.
// It has no tree for script, and its ends cannot be trusted. So each piece of script is found by its start and its text.
import type { Node } from '../ast.ts';
import type { Range } from './markup.ts';

interface Positioned {
  /** In bytes of UTF-8. */
  position: { start: { offset: number } };
}

interface Attribute extends Positioned {
  kind: string;
  name: string;
  value: string;
}

export interface LegacyNode extends Positioned {
  type: string;
  value: string;
  attributes?: Attribute[];
  children?: LegacyNode[];
}

interface Jsx extends Range {
  type: string;
  children: Jsx[];
}

const container = (start: number, end: number, children: Jsx[] = []): Jsx => ({
  type: 'JSXExpressionContainer',
  start,
  end,
  children,
});

/** Throws where the tree does not match the text. */
export function fromLegacyTree(root: LegacyNode, code: string): { frontmatter?: Range; body: Node[] } {
  const offsetOf = offsetsIn(code);

  function skipSpace(at: number): number {
    while (/\s/.test(code.charAt(at))) at++;
    return at;
  }

  /** The end of `texts`, which must stand at `at`, with nothing but spaces around them. */
  function pass(at: number, ...texts: string[]): number {
    for (const line of texts
      .flatMap((text) => text.split(/[\r\n]/))
      .map((text) => text.trim())
      .filter(Boolean)) {
      at = skipSpace(at);
      if (!code.startsWith(line, at)) throw new SyntaxError(`Expected ${line} at ${at}.`);
      at += line.length;
    }
    return at;
  }

  function inAttribute(attribute: Attribute): Jsx[] {
    const { kind, name, value } = attribute;
    const at = offsetOf(attribute);
    if (kind === 'spread') return [container(code.lastIndexOf('{', at - 1), pass(at, name, '}'))];
    if (kind !== 'expression' && kind !== 'template-literal') return [];
    const [open, close] = kind === 'expression' ? '{}' : '``';
    const start = pass(at, name, '=', open);
    return [container(start - 1, pass(start, value, close))];
  }

  /** Its children are pieces of script, and the elements between them. Those that stand side by side become one. */
  function expression(node: LegacyNode): Jsx[] {
    const children = partsOf(node);
    if (children.length === 0) return [];
    const start = code.lastIndexOf('{', Math.max(offsetOf(children[0]) - 1, offsetOf(node) + 1));
    const elements: Jsx[] = [];
    let at = start + 1;
    let open: Jsx | undefined;
    for (const child of children) {
      if (child.type === 'text') {
        if (open) at = open.end = offsetOf(child);
        at = pass(at, child.value);
        open = undefined;
      } else {
        if (!open) elements.push((open = { type: 'JSXElement', start: pass(at, '<') - 1, end: 0, children: [] }));
        open.children.push(...scriptIn([child]));
      }
    }
    if (!open) return [container(start, pass(at, '}'), elements)];
    // No script follows, so it does no harm to end early.
    open.end = Math.max(open.start + 2, ...open.children.map(({ end }) => end));
    return [container(start, open.end + 1, elements)];
  }

  function scriptIn(nodes: LegacyNode[]): Jsx[] {
    const found = nodes.flatMap((node) =>
      node.type === 'expression'
        ? expression(node)
        : [...(node.attributes ?? []).flatMap(inAttribute), ...scriptIn(node.children ?? [])],
    );
    // As in HTML, a formatting element that is not closed is repeated, with its attributes.
    return [...new Map(found.map((each) => [each.start, each])).values()];
  }

  const fenced = root.children!.find(({ type }) => type === 'frontmatter');
  const start = fenced && code.indexOf('---', offsetOf(fenced)) + 3;
  return {
    frontmatter: start ? { start, end: pass(start, fenced.value, '---') - 3 } : undefined,
    body: scriptIn(root.children!) as unknown as Node[],
  };
}

/** An expression's children. After a `<` that compares, the parser takes a block of statements for another expression. */
function partsOf({ children = [] }: LegacyNode): LegacyNode[] {
  const brace = (value: string): LegacyNode => ({ type: 'text', value, position: { start: { offset: Infinity } } });
  return children
    .filter(({ type, value }) => type !== 'text' || value.trim())
    .flatMap((child, index, all) =>
      child.type === 'expression' && all[index - 1]?.type === 'text'
        ? [brace('{'), ...partsOf(child), brace('}')]
        : child,
    );
}

function offsetsIn(code: string): (node: Positioned) => number {
  const offsets: number[] = [];
  let index = 0;
  for (const character of code) {
    for (let bytes = Buffer.byteLength(character); bytes > 0; bytes--) offsets.push(index);
    index += character.length;
  }
  return ({ position }) => offsets[position.start.offset] ?? code.length;
}
