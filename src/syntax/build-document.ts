import { is, StringLiteral } from '../../grammar/tokens.js';
import { type Diagnostic, errorAt } from '../diagnostics/diagnostic.js';
import { OclError } from '../diagnostics/error.js';
import type { Span } from '../diagnostics/span.js';
import type { Context, Document, Import, Path } from './ast.js';
import { buildClause, buildEmptyDefinition, type Clause } from './build-clause.js';
import { buildContext, misplaced } from './build-context.js';
import { buildName, buildPath, optionalName } from './build-type.js';
import type { Branch } from './cst.js';
import { unquote } from './quote.js';

/** A clause, or a line that starts or ends a group of them. */
export interface Section {
  readonly keyword: string;
  readonly span: Span;
  /** Absent when the section has an error, which has been reported. */
  readonly content?: Branch;
  /** What was read of a `def` with an error. */
  readonly signature?: Branch;
}

/** Builds something, or else notes why not. */
export function attempt<Built>(build: () => Built, diagnostics: Diagnostic[]): Built | undefined {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof OclError)) throw error;
    diagnostics.push(...error.diagnostics);
    return undefined;
  }
}

const buildImport = (branch: Branch): Import => ({
  alias: optionalName(branch, 'alias'),
  target: branch
    .leaves('target')
    .map((leaf) => (is(leaf.token, StringLiteral) ? unquote(leaf.token.image) : buildName(leaf).text))
    .join('::'),
  span: branch.span,
});

function checkPackages(sections: readonly Section[], diagnostics: Diagnostic[]): void {
  const open: Section[] = [];
  for (const section of sections) {
    if (section.keyword === 'package') open.push(section);
    if (section.keyword === 'endpackage' && !open.pop() && section.content) {
      diagnostics.push(errorAt(section.span, "this 'endpackage' has no 'package'", 'remove it'));
    }
  }
  for (const { span, content } of open) {
    if (content)
      diagnostics.push(errorAt(span, 'this package is never closed', "add 'endpackage' after its last rule"));
  }
}

interface Group {
  /** The section before the clauses, which ought to be a context. */
  readonly opener?: Section;
  readonly clauses: Clause[];
}

const namesIn = ({ qualifiers, name }: Path): string[] => [...qualifiers, name].map(({ text }) => text);

const OPENERS = ['context', 'package', 'endpackage', 'import', 'include', 'library'];

function clauseOf({ content, signature }: Section): Clause | undefined {
  return content ? buildClause(content) : signature && buildEmptyDefinition(signature);
}

export function buildDocument(sections: readonly Section[], diagnostics: Diagnostic[]): Document {
  checkPackages(sections, diagnostics);
  const groups: Group[] = [{ clauses: [] }];
  for (const section of sections) {
    // Text before the first keyword may have been meant as a context.
    if (OPENERS.includes(section.keyword) || section.keyword === '') {
      groups.push({ opener: section, clauses: [] });
    } else {
      const clause = attempt(() => clauseOf(section), diagnostics);
      if (clause) groups.at(-1)?.clauses.push(clause);
    }
  }

  const imports: Import[] = [];
  const contexts: Context[] = [];
  const packages: string[][] = [];
  for (const { opener, clauses } of groups) {
    const header = opener?.content;
    if (opener?.keyword === 'package') packages.push(header ? namesIn(buildPath(header.branch('path'))) : []);
    if (opener?.keyword === 'endpackage') packages.pop();
    if (opener && !header) continue;
    if (header?.rule === 'import') imports.push(buildImport(header));
    if (header?.rule === 'context') {
      const context = attempt(() => buildContext(header, clauses, diagnostics), diagnostics);
      if (context) contexts.push(packages.length > 0 ? { ...context, package: packages.flat() } : context);
    } else if (clauses[0]) {
      diagnostics.push(misplaced(clauses[0]));
    }
  }
  return { imports, contexts };
}
