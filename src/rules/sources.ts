import { type Diagnostic, errorAt } from '../diagnostics/diagnostic.js';
import { fail, OclError } from '../diagnostics/error.js';
import type { Source } from '../diagnostics/span.js';
import type * as ast from '../syntax/ast.js';
import { parseDocument } from '../syntax/parse.js';
import type { CompileOptions, RulesFile, RulesInput } from './api.js';

function isFile(item: unknown): item is RulesFile {
  const { file, text } = (item ?? {}) as Partial<RulesFile>;
  return typeof file === 'string' && typeof text === 'string';
}

function filesIn(input: RulesInput): Source[] {
  const items: unknown[] = [input as unknown].flat(Infinity);
  const texts = items.filter((item) => typeof item === 'string').length;
  return items.map((item, index) => {
    if (typeof item === 'string') return { file: texts > 1 ? `rules[${index}]` : 'rules', text: item };
    if (isFile(item)) return { file: item.file, text: item.text, origin: (item as Source).origin };
    return fail(
      'rules must be OCL text, { file, text }, or what a builder returns',
      "to read a file as text, pass 'utf8' to readFileSync",
    );
  });
}

/** The contexts of all the input, each file's after those of the files that it imports. */
export function parseAll(input: RulesInput, { readImport }: CompileOptions, diagnostics: Diagnostic[]): ast.Context[] {
  const contexts: ast.Context[] = [];
  const seen = new Set<string>();

  function follow({ target, span }: ast.Import): void {
    if (!readImport) {
      diagnostics.push(
        errorAt(
          span,
          `there is no way to read '${target}'`,
          "pass compile a readImport option, or that file's text in place of the import",
        ),
      );
      return;
    }
    let source: RulesFile;
    try {
      source = readImport(target, span.source.file);
    } catch (error) {
      const problem = `can't read '${target}': ${error instanceof Error ? error.message : error}`;
      const found = error instanceof OclError ? error.diagnostics : [errorAt(span, problem)];
      diagnostics.push(...found.map((each) => (each.line ? each : errorAt(span, each.message, each.hint))));
      return;
    }
    include(isFile(source) ? source : fail('readImport must return { file, text }'));
  }

  function include(source: RulesFile): void {
    const identity = `${source.file}\n${source.text}`;
    if (seen.has(identity)) return;
    seen.add(identity);
    const { document, diagnostics: found } = parseDocument(source);
    for (const diagnostic of found) diagnostics.push(diagnostic);
    for (const each of document.imports) if (/\.ocl$/i.test(each.target)) follow(each);
    for (const context of document.contexts) contexts.push(context);
  }

  for (const source of filesIn(input)) include(source);
  return contexts;
}
