import type { ISerializedGast } from 'chevrotain';
import { OclParser } from './parser.js';
import { ALL_TOKENS } from './tokens.js';
import { ESCAPE_PATTERN, NAME_PATTERN, NUMBER_PATTERN, PRECEDENCE } from './words.js';

interface Production extends ISerializedGast {
  readonly name?: string;
  readonly separator?: Production;
  readonly definition?: Production[];
}

const WIDTH = 120;

const isEmpty = ({ definition = [] }: Production): boolean => definition.length === 0;

const sequence = ({ definition = [] }: Production): string => definition.map(term).join(' ');

const choices = ({ definition = [] }: Production): string =>
  definition
    .filter((choice) => !isEmpty(choice))
    .map(sequence)
    .join(' | ');

const group = (production: Production): string =>
  production.definition?.length === 1 ? sequence(production) : `(${sequence(production)})`;

const separated = (list: Production): string => `${sequence(list)} (${list.separator?.name} ${sequence(list)})*`;

function term(production: Production): string {
  switch (production.type as string) {
    case 'Option':
      return `${group(production)}?`;
    case 'Repetition':
      return `${group(production)}*`;
    case 'RepetitionMandatory':
      return `${group(production)}+`;
    case 'RepetitionWithSeparator':
      return `(${separated(production)})?`;
    case 'RepetitionMandatoryWithSeparator':
      return separated(production);
    case 'Alternation':
      return `(${choices(production)})${production.definition?.some(isEmpty) ? '?' : ''}`;
    default:
      return production.name ?? '';
  }
}

function bodyOf(rule: Production): string {
  const [only, ...others] = rule.definition ?? [];
  return only?.type === 'Alternation' && others.length === 0 ? choices(only) : sequence(rule);
}

function layOut(name: string, body: string): string {
  const lines = [`${name} ::=`];
  for (const word of body.split(' ')) {
    const last = lines.pop();
    lines.push(...(`${last} ${word}`.length > WIDTH ? [`${last}`, `    ${word}`] : [`${last} ${word}`]));
  }
  return lines.join('\n');
}

/** The rules that `document` leads to, in the order that a reader meets them. */
function reachable(rules: readonly Production[]): Production[] {
  const found = new Set<Production>();
  const visit = (production: Production): void => {
    const rule = production.type === 'NonTerminal' ? rules.find(({ name }) => name === production.name) : undefined;
    if (rule) found.add(rule);
    else production.definition?.forEach(visit);
  };
  visit({ type: 'NonTerminal', name: 'document' });
  for (const rule of found) visit(rule);
  return [...found];
}

const HEADER = `/* Generated from the parser by \`npm run generate\`.

   Where alternatives overlap, the first that fits is taken.
   Infix operators associate to the left. From the loosest to the tightest:
     ${PRECEDENCE.map((level) => level.join(' ')).join('\n     ')}
   The body of a let extends as far to the right as it can.
   After . -> ?. ?-> ^ ^^ or ::, every word is a Name.
   inv, check, unique, distinct, disjoint and def follow the context of a class; init and derive that of a property;
   pre, post and body that of an operation. Each package has an endpackage.
   A comment runs from -- to the end of the line, or is a block like this one. Blocks nest. */`;

const SCANNED = [
  `Identifier ::= /${NAME_PATTERN}/`,
  "EscapedName ::= '_' String+",
  String.raw`String ::= "'" (/[^'\\]/ | Escape)* "'"`,
  `Escape ::= /${ESCAPE_PATTERN}/`,
  `Number ::= /${NUMBER_PATTERN}/`,
];

/** The grammar in the W3C's notation, with regular expressions for the tokens. */
export function generateEbnf(): string {
  const parser = new OclParser({ validate: true });
  const rules = reachable(parser.getSerializedGastProductions()).map((rule) => layOut(rule.name ?? '', bodyOf(rule)));
  const categories = ALL_TOKENS.flatMap((category) => {
    const members = ALL_TOKENS.filter(({ CATEGORIES }) => CATEGORIES?.includes(category)).map(({ name }) => name);
    const isUsed = members.length > 0 && rules.some((rule) => rule.includes(category.name));
    return isUsed ? layOut(category.name, members.join(' | ')) : [];
  });
  return `${[HEADER, rules.join('\n'), categories.join('\n'), SCANNED.join('\n')].join('\n\n')}\n`;
}
