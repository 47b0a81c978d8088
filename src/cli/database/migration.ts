// The text that `sql --enforce` prints.
import type { DialectName } from '../../code/dialects.js';
import { migrationOf, type Section } from '../../enforce/install/migration.js';
import { type CheckedPlan, planFor } from '../../enforce/install/request.js';
import { printDiagnostics } from '../output.js';
import { type EnforceFlags, requestOf, withHintToSkip } from './enforce.js';
import { comment, paragraphs, type ScriptSource } from './script.js';

/** MySQL's client would end a trigger at its first semicolon. */
const ended = (statement: string, dialect: DialectName): string[] =>
  dialect === 'mysql' && statement.includes(';')
    ? ['DELIMITER //', `${statement}//`, 'DELIMITER ;']
    : [`${statement};`];

const linesOf = ({ enforcement: made, statements }: Section, dialect: DialectName): string[] => [
  ...(made ? [comment(`${made.rule.name}: ${made.mechanism}, ${made.timing}`)] : []),
  ...statements.flatMap((statement) => ended(statement, dialect)),
];

function planned({ ruleSet, parameters, dialect, catalog }: ScriptSource, flags: EnforceFlags): CheckedPlan {
  try {
    return planFor(requestOf(ruleSet, parameters, flags), dialect, catalog);
  } catch (error) {
    throw withHintToSkip(error);
  }
}

const HEADINGS = {
  up: 'Makes the database enforce the rules. Audit the existing rows too: triggers do not check them. --down undoes this.',
  down: 'Takes the rules out of the database.',
};

export function migrationLines(source: ScriptSource, flags: EnforceFlags, direction: 'up' | 'down'): string[] {
  const { dialect } = source;
  const { enforcements, warnings, missingIndexes } = planned(source, flags);
  printDiagnostics(warnings);
  const sections = migrationOf(enforcements, dialect)[direction].map((section) => linesOf(section, dialect));
  const blocks = [
    [comment(HEADINGS[direction])],
    ...(dialect === 'mysql' ? sections : [['BEGIN;'], ...sections, ['COMMIT;']]),
  ];
  if (direction === 'up' && missingIndexes.length > 0) {
    const advice = ['Without indexes such as these, a write has to scan a table:'];
    blocks.push([...advice, ...missingIndexes.map((statement) => `  ${statement};`)].map(comment));
  }
  return paragraphs(blocks);
}
