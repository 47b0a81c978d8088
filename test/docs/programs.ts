// The `ts` and `js` blocks of a page are one module, in which each keeps its line numbers.
import { join } from 'node:path';
import ts from 'typescript';
import { PROJECT } from '../cli/run-cli.js';
import { type Block, isRun, type Page } from './pages.js';

export const isCode = ({ kind }: Block) => kind === 'ts' || kind === 'js';

function moduleOf(blocks: readonly Block[]): string {
  const lines: string[] = [];
  for (const { line, text } of blocks) {
    lines.length = line - 1;
    lines.push(...text.trimEnd().split('\n'));
  }
  return `${lines.join('\n')}\nexport {};`;
}

// `npm test` builds no declarations, so the entries stand for their sources.
const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  lib: ['lib.es2023.d.ts'],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  types: ['node'],
  typeRoots: [join(PROJECT, 'node_modules/@types')],
  strict: true,
  allowJs: true,
  skipLibCheck: true,
  paths: {
    'ocl-check': [join(PROJECT, 'src/index.ts')],
    'ocl-check/*': ['src/*.ts', 'src/*/index.ts', 'src/orm/*/index.ts'].map((path) => join(PROJECT, path)),
  },
};

/** One program serves all pages, since loading the types of the ORMs is most of the work. */
export function typeErrorsOf(pages: readonly Page[]): string[] {
  const modules = new Map(
    pages
      .filter(({ blocks }) => blocks.some(isCode))
      .map((page) => [join(PROJECT, `${page.path.replaceAll('/', '-')}.ts`), page]),
  );
  const host = ts.createCompilerHost(OPTIONS);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
  host.readFile = (file) =>
    modules.has(file) ? moduleOf(modules.get(file).blocks.filter(isCode)) : ts.sys.readFile(file);
  const program = ts.createProgram([...modules.keys()], OPTIONS, host);
  return [...modules].flatMap(([name, { path }]) => {
    const file = program.getSourceFile(name);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      ({ start, messageText }) =>
        `${path}:${file.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
    );
  });
}

const ASSERTIONS = `
  import docsAssert from 'node:assert/strict';
  function docsGives(place, actual, shown) {
    try { docsAssert.deepEqual(actual, shown); } catch (error) { throw new Error(place + ': ' + error.message); }
  }
  const docsThrows = (place, work, shown) => docsAssert.rejects(work, ({ name, message }) => {
    if (name === shown || message.includes(shown)) return true;
    throw new Error(place + ' throws ' + name + ': ' + message);
  }, place + ' does not throw');`;

/** A comment after an expression is its value, or `throws` with an error's name or a quoted part of its message. */
function asAssertion(place: string, expression: string, comment: string): string {
  const thrown = /^throws (.*)/.exec(comment)?.[1];
  if (thrown === undefined) return `docsGives('${place}', ${expression}, ${comment});`;
  return `await docsThrows('${place}', async () => (${expression}), ${/^\w+$/.test(thrown) ? `'${thrown}'` : thrown});`;
}

/** JavaScript that fails unless the page's code does what its comments say. */
export function scriptOf({ path, blocks }: Page): string {
  let text = moduleOf(blocks.filter(isCode).filter(isRun));
  const file = ts.createSourceFile('page.ts', text, ts.ScriptTarget.Latest, true);
  const statements: ts.ExpressionStatement[] = [];
  (function collect(node: ts.Node) {
    if (ts.isExpressionStatement(node)) statements.push(node);
    else node.forEachChild(collect);
  })(file);
  for (const statement of statements.reverse()) {
    const comment = /^ *\/\/ (.*)/.exec(text.slice(statement.end))?.[1];
    if (comment === undefined) continue;
    const place = `${path}:${file.getLineAndCharacterOfPosition(statement.end).line + 1}`;
    const assertion = asAssertion(place, statement.expression.getText(), comment);
    text = text.slice(0, statement.getStart()) + assertion + text.slice(statement.end);
  }
  return ts.transpile(`${ASSERTIONS}\n${text}`, { target: OPTIONS.target, module: OPTIONS.module });
}
