// Compares a package's code graph with the TypeScript compiler's own resolution of its calls.
// node resolved.js TYPESCRIPT_FOLDER PROJECT EXPORT.json [REPORT]
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

const [compiler, project, exported, report] = process.argv.slice(2);
const ts = createRequire(import.meta.url)(compiler);

/** @typedef {{ id: string, name: string, kind: string, file: string, line: number }} GraphSymbol */
/** @type {{ symbols: GraphSymbol[], edges: { from: string, to: string, kind: string }[] }} */
const graph = JSON.parse(readFileSync(exported, "utf8"));
const functions = graph.symbols.filter((symbol) => symbol.kind === "function" || symbol.kind === "method");
const atPlace = new Map(functions.map((symbol) => [`${symbol.file}:${symbol.line}`, symbol]));
const files = graph.symbols.filter((symbol) => symbol.kind === "module").map((symbol) => symbol.file);
const options = { target: 99, module: 99, moduleResolution: 100, strict: true, skipLibCheck: true, jsx: 1 };
const program = ts.createProgram(files.map((file) => path.join(project, file)), options);
const checker = program.getTypeChecker();

/**
 * The id of the graph's function for a declaration. Overloads count as their implementation.
 * @param {any} node
 * @returns {string | undefined}
 */
function idOf(node) {
  const hasName = node.name || ts.isConstructorDeclaration(node);
  const isNamed = hasName || node.parent.name || ts.isBinaryExpression(node.parent);
  const siblings = (hasName ? node.symbol?.declarations : null) ?? [node];
  const owner = siblings.find((/** @type {any} */ other) => other.body && other.kind === node.kind) ?? siblings[0];
  const file = owner.getSourceFile();
  const line = file.getLineAndCharacterOfPosition((owner.name ?? owner).getStart()).line + 1;
  const symbol = atPlace.get(`${path.relative(project, file.fileName)}:${line}`);
  return isNamed && !ts.isParameter(node.parent) ? symbol?.id : undefined;
}

/** @type {Set<string>} */
const resolved = new Set();

/**
 * Where the compiler names only a declaration, which need not be what runs: a caller with the name of a method that
 * it calls, or a caller alone if it calls a value of a function type.
 * @type {Set<string>}
 */
const open = new Set();

/**
 * @param {any} node
 * @param {string | undefined} caller
 */
function visit(node, caller) {
  const inner = (ts.isFunctionLike(node) && node.body ? idOf(node) : undefined) ?? caller;
  const isCall = ts.isCallExpression(node) || ts.isNewExpression(node) || ts.isTaggedTemplateExpression(node);
  const targets = isCall
    ? [checker.getResolvedSignature(node)?.declaration]
    : ts.isPropertyAccessExpression(node)
      ? (checker.getSymbolAtLocation(node)?.declarations ?? []).filter(ts.isAccessor)
      : [];
  for (const target of inner ? targets : []) {
    if (target && idOf(target)) resolved.add(`${inner} ${idOf(target)}`);
    if (target?.name && target.parent.members) open.add(`${inner} ${target.name.getText()}`);
    if (isCall && !target?.name && !target?.body) open.add(`${inner}`);
  }
  ts.forEachChild(node, (/** @type {any} */ child) => visit(child, inner));
}

files.forEach((file) => visit(program.getSourceFile(path.join(project, file)), undefined));
const callers = new Set(functions.map((symbol) => symbol.id));
const found = new Set(
  graph.edges.filter((edge) => edge.kind === "call" && callers.has(edge.from)).map((edge) => `${edge.from} ${edge.to}`),
);
const extra = [...found].filter((edge) => !resolved.has(edge));
const missed = [...resolved].filter((edge) => !found.has(edge));
const contradicted = extra.filter((edge) => {
  const [from, to] = edge.split(" ");
  return !open.has(from) && !open.has(`${from} ${to.split(/[.:]/).at(-1)}`);
});
const shares = [extra.length / found.size, contradicted.length / found.size, missed.length / resolved.size];
const figures = shares.map((bad) => (1 - bad).toFixed(3));
console.log(`| ${path.basename(project)} | ${resolved.size} | ${figures.join(" | ")} |`);
if (report) {
  const lines = [...contradicted.map((edge) => `extra ${edge}`), ...missed.map((edge) => `missed ${edge}`)];
  writeFileSync(report, lines.join("\n"));
}
