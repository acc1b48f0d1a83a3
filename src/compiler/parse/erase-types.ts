// Turns a TypeScript tree into plain ESTree for analysis. The code that runs is emitted by Oxc, in `transpile.ts`.
import type { Program } from 'acorn';
import { isNode, literalText, type Node } from './ast.ts';

/** A node as the TypeScript parser gives it, with fields that ESTree does not know. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Raw = { type: string; start: number; end: number } & Record<string, any>;

/** The name under which `export default <expression>` is declared; no identifier can spell it. */
export const DEFAULT_EXPORT = '*default*';

const WRAPPER = /^TS(AsExpression|SatisfiesExpression|NonNullExpression|TypeAssertion|InstantiationExpression)$/;
const TYPE_ONLY =
  /^TS(InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction|Abstract\w+|IndexSignature|NamespaceExportDeclaration)$/;
const TYPE_FIELDS = new Set([
  ...['typeAnnotation', 'typeParameters', 'typeArguments', 'superTypeArguments'],
  ...['returnType', 'implements', 'accessibility', 'readonly', 'override', 'abstract', 'definite'],
]);

/** What a placeholder node stands for. `enum E {}` is analysed as `const E = <placeholder>`, and a namespace likewise. */
export function generatedKind(node: Node): 'enum' | 'namespace' | 'other' | undefined {
  return (node as Raw).generated;
}

export function isEnum(declaration: Node): boolean {
  return (declaration as Raw).init?.generated === 'enum';
}

export interface EnumMember {
  name: string;
  /** Where its initialiser stood, with any types. */
  span?: { start: number; end: number };
  /** In it, the name of a sibling or of the enum itself is a literal that has kept its `name`. */
  initialiser?: Node;
}

export function enumMembersOf(declaration: Node): EnumMember[] {
  const { members = [], parts = [] } = isEnum(declaration) ? (declaration as Raw).init : {};
  let index = 0;
  return members.map((member: EnumMember) => ({ ...member, initialiser: member.span && parts[index++] }));
}

export function isDecorated(node: Node): boolean {
  return (node as Raw).decorated === true;
}

/** The names that TypeScript can bind where no scope of JavaScript's declares them. */
export interface SharedNames {
  /** What namespaces export. Each part of a merged namespace sees what the others do. */
  inNamespaces: Set<string>;
  /** `E.A` for each enum's member. Each part of a merged enum sees the members of the others. */
  inEnums: Set<string>;
  /** Each `declare const enum`. Some compilers inline its members, and others read a variable of that name. */
  ambientEnums: Set<string>;
}

/** What is left to know of a tree's TypeScript, once it is gone. Offsets are sorted. */
export interface Erased {
  /** Where TypeScript syntax stood. */
  typeOffsets: number[];
  /** Where classes have fields, whose meaning depends on the tsconfig. */
  fieldOffsets: number[];
  /** The values that a `declare` says exist. */
  ambientNames: Set<string>;
  sharedNames: SharedNames;
}

/** Turns the tree into plain ESTree in place, keeping source offsets, so that later steps know one language. */
export function eraseTypes(program: Program): Erased {
  const offsets: number[] = [];
  const fieldOffsets: number[] = [];
  const ambientNames = new Set<string>();
  const sharedNames: SharedNames = { inNamespaces: new Set(), inEnums: new Set(), ambientEnums: new Set() };
  let decorators: Raw[] = [];

  function erase(node: Raw): Raw | undefined {
    if (isTypeOnly(node)) {
      const declaration = node.declaration ?? node;
      if (declaration.declare) noteSharedNames(declaration, sharedNames, true);
      if (declaration.declare) for (const name of namesDeclaredBy(declaration)) ambientNames.add(name);
      return void offsets.push(node.start);
    }
    // The scope analyser would take an accessor's key for a variable.
    if (node.type === 'AccessorProperty') node.type = 'PropertyDefinition';
    if (node.type === 'PropertyDefinition' || node.type === 'TSParameterProperty') fieldOffsets.push(node.start);
    if (node.type.startsWith('TS')) {
      offsets.push(node.start, node.end - 1);
      if (WRAPPER.test(node.type)) return erase(node.expression);
      noteSharedNames(node, sharedNames, false);
      node = toJavaScript(node);
    }
    const outerDecorators = decorators;
    const isClass = node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
    if (isClass) decorators = [];
    eraseFields(node);
    if (isClass) {
      // The scope analyser visits a class's heritage but not its decorators.
      if (decorators.length > 0) {
        node.superClass = generated(node, 'other', node.superClass ? [...decorators, node.superClass] : decorators);
        node.decorated = true;
      }
      decorators = outerDecorators;
    }
    return node.type === 'ExportDefaultDeclaration' && !node.declaration ? undefined : node;
  }

  function eraseFields(node: Raw): void {
    if (node.optional && node.type !== 'MemberExpression' && node.type !== 'CallExpression') offsets.push(node.start);
    for (const key in node) {
      const value: unknown = node[key];
      if (!value) continue;
      if (TYPE_FIELDS.has(key)) {
        offsets.push(isNode(value) ? value.start : node.start);
        node[key] = undefined;
      } else if (key === 'decorators') {
        for (const decorator of value as Raw[]) decorators.push(erase(decorator.expression)!);
        node[key] = undefined;
      } else if (Array.isArray(value)) {
        node[key] = value.map((item) => (isNode(item) ? erase(item) : item)).filter((item) => item !== undefined);
      } else if (isNode(value)) {
        node[key] = erase(value) ?? null;
      }
    }
  }

  erase(program);
  const ascending = (a: number, b: number): number => a - b;
  return {
    typeOffsets: offsets.sort(ascending),
    fieldOffsets: fieldOffsets.sort(ascending),
    ambientNames,
    sharedNames,
  };
}

function noteSharedNames(node: Raw, names: SharedNames, isAmbient: boolean): void {
  if (node.type === 'TSEnumDeclaration') {
    for (const member of node.body.members) names.inEnums.add(`${node.id.name}.${memberNameOf(member)}`);
    if (isAmbient && node.const) names.ambientEnums.add(node.id.name);
  } else if (node.type === 'TSModuleDeclaration') {
    // In `namespace A.B {}`, `A` exports `B`.
    for (let { id } = node; id.type === 'TSQualifiedName'; id = id.left) names.inNamespaces.add(id.right.name);
    for (const statement of node.body?.body ?? []) {
      const declaration = statement.declaration ?? statement;
      // An ambient namespace exports all that it has, and is erased without a visit.
      if (isAmbient) noteSharedNames(declaration, names, true);
      if (!isAmbient && declaration === statement) continue;
      for (const name of namesDeclaredBy(declaration)) names.inNamespaces.add(name);
    }
  }
}

const memberNameOf = ({ id }: Raw): string => id.name ?? literalText(id);

/** The values that a statement or a pattern declares. */
function namesDeclaredBy(node: Raw | null): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'VariableDeclaration':
      return node.declarations.flatMap(namesDeclaredBy);
    case 'VariableDeclarator':
    case 'TSDeclareFunction':
    case 'FunctionDeclaration':
    case 'TSImportEqualsDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
      return namesDeclaredBy(node.id);
    case 'ObjectPattern':
      return node.properties.flatMap((property: Raw) => namesDeclaredBy(property.value ?? property));
    case 'AssignmentPattern':
      return namesDeclaredBy(node.left);
    case 'RestElement':
      return namesDeclaredBy(node.argument);
    case 'ArrayPattern':
      return node.elements.flatMap(namesDeclaredBy);
    case 'ExportNamedDeclaration':
      return namesDeclaredBy(node.declaration);
    case 'TSModuleDeclaration':
      return node.kind === 'global' ? node.body.body.flatMap(globalNamesOf) : namesDeclaredBy(rootOf(node.id));
    default:
      return [];
  }
}

/** In `declare global`, what is added to the type of the global object is a global too. */
function globalNamesOf(node: Raw): string[] {
  if (node.type !== 'TSInterfaceDeclaration' || !/^Window$|GlobalScope$/.test(node.id.name))
    return namesDeclaredBy(node);
  return node.body.body.flatMap((member: Raw) => (member.computed ? [] : namesDeclaredBy(member.key)));
}

/** The `A` of `A.B.C`. */
function rootOf(name: Raw): Raw {
  return name.type === 'TSQualifiedName' ? rootOf(name.left) : name;
}

function isTypeOnly(node: Raw): boolean {
  return (
    TYPE_ONLY.test(node.type) ||
    node.declare === true ||
    node.importKind === 'type' ||
    node.exportKind === 'type' ||
    (node.type === 'MethodDefinition' && !node.value.body) ||
    (node.type === 'Identifier' && node.name === 'this')
  );
}

function toJavaScript(node: Raw): Raw {
  const { start, end } = node;
  switch (node.type) {
    case 'TSParameterProperty': {
      const { right, decorators } = node.parameter;
      // The default value is also stored on the instance, where it is not followed.
      return {
        ...node.parameter,
        decorators: [...node.decorators, ...decorators],
        right: right && generated(right, 'other', [right]),
      };
    }
    case 'TSEnumDeclaration': {
      const written: Raw[] = node.body.members;
      const members = written.map((member): EnumMember => {
        const { initializer } = member;
        const span = initializer ? { start: initializer.start, end: initializer.end } : undefined;
        return { name: memberNameOf(member), span };
      });
      const initialisers = enumInitialisers(written, new Set([node.id.name, ...members.map(({ name }) => name)]));
      return declare(node, node.id, { ...generated(node, 'enum', initialisers), members });
    }
    case 'TSModuleDeclaration': {
      const body: Raw = { ...node.body, type: 'BlockStatement' };
      const scope = { type: 'ArrowFunctionExpression', start: body.start, end, params: [], body };
      return declare(node, rootOf(node.id), generated(node, 'namespace', [scope]));
    }
    case 'TSImportEqualsDeclaration': {
      const root = rootOf(node.moduleReference);
      return declare(node, node.id, generated(node, 'other', root.type === 'Identifier' ? [root] : []));
    }
    case 'TSExportAssignment':
      return { type: 'ExpressionStatement', start, end, expression: generated(node, 'other', [node.expression]) };
    default:
      throw new SyntaxError(`Unknown syntax ${node.type}`);
  }
}

/** The members' expressions, without the names that stand for sibling members and not for free variables. */
function enumInitialisers(members: Raw[], own: Set<string>): Raw[] {
  const hide = (value: Raw): void => {
    if (value.type === 'Identifier' && own.has(value.name)) Object.assign(value, { type: 'Literal', value: 0 });
    const children =
      value.type === 'MemberExpression' && !value.computed ? [value.object] : Object.values(value).flat();
    for (const child of children) if (isNode(child)) hide(child);
  };
  const initialisers = members.flatMap((member) => member.initializer ?? []);
  initialisers.forEach(hide);
  return initialisers;
}

function generated({ start, end }: Raw, kind: string, parts: Raw[]): Raw {
  return { type: 'GeneratedExpression', start, end, generated: kind, parts };
}

function declare({ start, end }: Raw, id: Raw, init: Raw): Raw {
  const declarations = [{ type: 'VariableDeclarator', start, end, id, init }];
  return { type: 'VariableDeclaration', start, end, kind: 'const', declarations };
}

/** Makes `export default <expression>` a constant like any other. */
export function nameDefaultExport({ body }: Program): void {
  const node: Raw | undefined = body.find(({ type }) => type === 'ExportDefaultDeclaration');
  if (!node) return;
  const { declaration, start } = node;
  if (declaration.type.endsWith('Declaration') && declaration.id) return;
  if (declaration.type === 'FunctionDeclaration') declaration.type = 'FunctionExpression';
  if (declaration.type === 'ClassDeclaration') declaration.type = 'ClassExpression';
  node.declaration = declare(node, { type: 'Identifier', start, end: start, name: DEFAULT_EXPORT }, declaration);
  // A function declaration is hoisted, named or not.
  node.hoisted = declaration.type === 'FunctionExpression';
}

export function isHoistedDefault(node: Node): boolean {
  return (node as Raw).hoisted === true;
}
