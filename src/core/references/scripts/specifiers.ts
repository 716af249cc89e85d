import ts from 'typescript';
import type { Span } from '../types';

/** The name of a module or file in a script. */
export interface Specifier {
  /** Without its quotes. */
  readonly span: Span;
  readonly value: string;
  /** A `path` and a `url` are taken as they stand, without the search that a module gets. A `type` is never run. */
  readonly kind: 'static' | 'type' | 'dynamic' | 'require' | 'path' | 'url';
}

/** The functions of test runners that take a module as `import` does. */
const mocking =
  /^(jest|vi)\.(mock|unmock|doMock|dontMock|doUnmock|setMock|(require|import)(Actual|Mock)|createMockFromModule|unstable_mockModule)$/;

/** @param name Tells the dialect by its extension. */
export function specifiersIn(name: string, text: string): Specifier[] {
  const jsDocParsingMode = /\.[cm]?jsx?$/i.test(name) ? ts.JSDocParsingMode.ParseAll : ts.JSDocParsingMode.ParseNone;
  const source = ts.createSourceFile(name, text, { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode });
  const found = source.referencedFiles.map(({ pos, end, fileName }): Specifier => ({
    span: [pos, end],
    value: fileName,
    kind: 'path',
  }));
  const pending: ts.Node[] = [source];
  const visit = (child: ts.Node): void => void pending.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    const [literal, kind] = moduleNamedBy(node, source) ?? [];
    if (literal && kind && ts.isStringLiteralLike(literal))
      found.push({ span: [literal.getStart(source) + 1, literal.end - 1], value: literal.text, kind });
    (node as { jsDoc?: ts.Node[] }).jsDoc?.forEach(visit);
    ts.forEachChild(node, visit);
  }
  return found.sort((a, b) => a.span[0] - b.span[0]);
}

function moduleNamedBy(node: ts.Node, source: ts.SourceFile): [ts.Node | undefined, Specifier['kind']] | undefined {
  if (ts.isImportDeclaration(node))
    return [node.moduleSpecifier, node.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword ? 'type' : 'static'];
  if (ts.isExportDeclaration(node)) return [node.moduleSpecifier, node.isTypeOnly ? 'type' : 'static'];
  if (ts.isJSDocImportTag(node)) return [node.moduleSpecifier, 'type'];
  if (ts.isExternalModuleReference(node)) return [node.expression, 'require'];
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) return [node.argument.literal, 'type'];
  // In a file that is no module, this declares a module instead of naming one.
  if (ts.isModuleDeclaration(node) && ts.isExternalModule(source)) return [node.name, 'type'];
  if (ts.isNewExpression(node) && node.arguments?.length === 2) {
    const [url, base] = node.arguments;
    return nameOf(node.expression) === 'URL' && base && nameOf(base) === 'import.meta.url' ? [url, 'url'] : undefined;
  }
  if (!ts.isCallExpression(node)) return undefined;
  const [first] = node.arguments;
  const callee = first && ts.isStringLiteralLike(first) ? nameOf(node.expression) : '';
  if (callee === 'import' || callee === 'import.meta.resolve') return [first, 'dynamic'];
  if (callee === 'require' || callee === 'require.resolve') return [first, 'require'];
  return mocking.test(callee) ? [first, 'static'] : undefined;
}

/** Of an expression such as `a.b`; with a gap for any other part. */
function nameOf(node: ts.Node): string {
  if (ts.isIdentifier(node)) return node.text;
  if (ts.isPropertyAccessExpression(node)) return `${nameOf(node.expression)}.${node.name.text}`;
  if (ts.isMetaProperty(node)) return `import.${node.name.text}`;
  return node.kind === ts.SyntaxKind.ImportKeyword ? 'import' : '';
}
