// Reads an Astro component with Astro's compiler, whose tree is JSX. Its expressions declare names as any script does.
import { createRequire } from 'node:module';
import { forEachChild, type Node } from '../ast.ts';
import { fromLegacyTree, type LegacyNode } from './astro-legacy.ts';
import { blank, type Component, type Embedded, type Framework, type Range } from './markup.ts';

interface Compiler {
  parse(code: string): {
    ast: { frontmatter: Range; body: Node[] };
    diagnostics: { severity: string; text: string }[];
  };
}

interface LegacyCompiler {
  parse(code: string, options: { position: true }): { ast: LegacyNode };
}

interface Tree {
  frontmatter?: Range;
  body: Node[];
}

const [COMPILER, LEGACY_COMPILER] = ['@astrojs/compiler-rs', '@astrojs/compiler'];
const ELEMENT = /^(JSXElement|JSXFragment|Astro\w+)$/;
const SCRIPT = /^JSX(ExpressionContainer|SpreadAttribute|SpreadChild)$/;

export const astro: Framework = {
  requirement: 'astro 4',
  load(require) {
    // It is a dependency of Astro's, which a strict installer hides from the project.
    const fromAstro = createRequire(require.resolve('astro/package.json'));
    const { dependencies } = fromAstro('./package.json') as { dependencies: object };
    if (!(LEGACY_COMPILER in dependencies)) {
      const compiler = fromAstro(COMPILER) as Compiler;
      return (code) => read(parse(compiler, code), code);
    }
    const compiler = fromAstro(`${LEGACY_COMPILER}/sync`) as LegacyCompiler;
    return (code) => read(fromLegacyTree(compiler.parse(code, { position: true }).ast, code), code);
  },
};

function parse(compiler: Compiler, code: string): Tree {
  const { ast, diagnostics } = compiler.parse(code);
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new SyntaxError(error.text);
  // Its program would leave out the comments before the first statement, which may be hints.
  const { start, end } = ast.frontmatter;
  return {
    frontmatter: end > 0 ? { start: code.indexOf('---', start) + 3, end: code.lastIndexOf('---', end - 3) } : undefined,
    body: ast.body,
  };
}

function read({ frontmatter, body }: Tree, code: string): Component {
  const blocks = frontmatter ? [{ start: frontmatter.start, end: frontmatter.end, isShared: false }] : [];
  const expressions = body.flatMap((node) => outermost(node, SCRIPT)).map((node) => embed(code, node));
  return { blocks, language: 'ts', markup: { expressions, unread: [] } };
}

/** A `<script>` is a module of its own, or text for the page. */
function outermost(node: Node, type: RegExp): Node[] {
  if (type.test(node.type)) return [node];
  const found: Node[] = [];
  if ((node.type as string) !== 'AstroScript') forEachChild(node, (child) => found.push(...outermost(child, type)));
  return found.sort((a, b) => a.start - b.start);
}

/** The script in a pair of braces, or an attribute's template literal, with arrays in place of its elements. */
function embed(code: string, node: Node): Embedded {
  const inset = code[node.start] === '{' ? 1 : 0;
  const [start, end] = [node.start + inset, node.end - inset];
  const elements: number[] = [];
  let text = '';
  for (const element of outermost(node, ELEMENT)) {
    elements.push(element.start);
    text += `${code.slice(start + text.length, element.start)}[`;
    for (const inner of outermost(element, SCRIPT).map((each) => embed(code, each))) {
      text += `${blank(code.slice(start + text.length, inner.start - 1))},${inner.text}`;
      elements.push(...inner.elements!);
    }
    text += `${blank(code.slice(start + text.length, element.end - 1))}]`;
  }
  return { start, end, text: text + code.slice(start + text.length, end), scope: { locals: [] }, elements };
}
