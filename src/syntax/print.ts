import { SECTION_WORDS } from '../../grammar/words.js';
import type { Context, DefinitionClause, Document, Expression, Import, TypeExpression } from './ast.js';
import { printExpression, printList, printName, printParameters, printPath, printType } from './print-expression.js';
import { quoteString } from './quote.js';

export { printExpression, printType };

type Clause = Context['clauses'][number];

const words = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');

const typed = (type: TypeExpression | undefined) => type && `: ${printType(type, SECTION_WORDS)}`;
const keyed = (option: string, keys: readonly Expression[]) => keys.length > 0 && `${option} ${printList(keys)}`;
const filtered = (where: Expression | undefined) => where && `where ${printExpression(where)}`;

function printDefinition({ isStatic, name, parameters, type, body }: DefinitionClause): string {
  const signature = printName(name) + (parameters ? printParameters(parameters) : '');
  return words(isStatic && 'static', 'def:', signature, typed(type), '=', printExpression(body));
}

function printContent(clause: Exclude<Clause, DefinitionClause>): string {
  switch (clause.kind) {
    case 'unique':
      return words(printList(clause.keys), filtered(clause.where), clause.nullsEqual && 'nulls equal');
    case 'distinct':
      return words(printExpression(clause.collection), keyed('by', clause.keys));
    case 'disjoint': {
      const range = `${printExpression(clause.start)} .. ${printExpression(clause.end)}`;
      return words(range, keyed('per', clause.keys), filtered(clause.where));
    }
    default:
      return printExpression(clause.body);
  }
}

function printClause(clause: Clause): string {
  if (clause.kind === 'def') return printDefinition(clause);
  const { warning, kind, name, message } = clause;
  const heading = `${words(warning && '@warning', kind, name && printName(name))}${message ? `(${printExpression(message)})` : ''}:`;
  return words(heading, printContent(clause), 'deferred' in clause && clause.deferred && 'deferred');
}

function printHeader(context: Context): string {
  const owner = printPath(context.class);
  if (context.kind === 'class') return words('context', context.selfName && `${printName(context.selfName)} :`, owner);
  const parameters = context.kind === 'operation' ? printParameters(context.parameters) : '';
  return words('context', `${owner}::${printName(context.name)}${parameters}`, typed(context.type));
}

const printContext = (context: Context): string =>
  [printHeader(context), ...context.clauses.map((clause) => `  ${printClause(clause)}`)].join('\n');

const printImport = ({ alias, target }: Import): string =>
  words('import', alias && `${printName(alias)} :`, quoteString(target));

/** A rules file that parses back to the same tree, except that packages are left out. Comments are not in the tree. */
export const printDocument = ({ imports, contexts }: Document): string =>
  [imports.map(printImport).join('\n'), ...contexts.map(printContext)]
    .filter(Boolean)
    .map((block) => `${block}\n`)
    .join('\n');
