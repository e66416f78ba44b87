/** Small deliberate breaks of a JavaScript file, each of the kind that a careless edit makes. */
import ts from 'typescript';

const { SyntaxKind: Kind } = ts;
const SWAPS = new Map([
  [Kind.LessThanToken, '>='],
  [Kind.LessThanEqualsToken, '>'],
  [Kind.GreaterThanToken, '<='],
  [Kind.GreaterThanEqualsToken, '<'],
  [Kind.EqualsEqualsEqualsToken, '!=='],
  [Kind.ExclamationEqualsEqualsToken, '==='],
  [Kind.MinusToken, '+'],
]);
const OPPOSITES = { min: 'max', max: 'min', some: 'every', every: 'some', find: 'findLast', findLast: 'find' };

/** What `node` can be replaced by. */
function replacementsOf(node) {
  if (ts.isBinaryExpression(node)) {
    const [left, right, { kind }] = [node.left.getText(), node.right.getText(), node.operatorToken];
    if (kind === Kind.AmpersandAmpersandToken || kind === Kind.BarBarToken) return [`(${left})`, `(${right})`];
    if (SWAPS.has(kind)) return [`${left} ${SWAPS.get(kind)} ${right}`];
  }
  if (
    ts.isPropertyAccessExpression(node) &&
    Object.hasOwn(OPPOSITES, node.name.text) &&
    ts.isCallExpression(node.parent)
  )
    return [node.getText().replace(/\w+$/, OPPOSITES[node.name.text])];
  if (ts.isIfStatement(node) && !node.elseStatement) return [';'];
  if (
    ts.isExpressionStatement(node) &&
    !ts.isIfStatement(node.parent) &&
    !ts.isConstructorDeclaration(node.parent.parent ?? node)
  )
    return [';'];
  return [];
}

/** Each mutant has the file's whole `text` with one break, and says on which line, `from` what and `to` what. */
export function mutantsOf(source) {
  const file = ts.createSourceFile('mutant.js', source, ts.ScriptTarget.Latest, true);
  const mutants = [];
  const visit = (node) => {
    for (const to of replacementsOf(node))
      mutants.push({
        line: file.getLineAndCharacterOfPosition(node.getStart()).line + 1,
        from: node.getText(),
        to,
        text: source.slice(0, node.getStart()) + to + source.slice(node.end),
      });
    ts.forEachChild(node, visit);
  };
  visit(file);
  return mutants;
}
