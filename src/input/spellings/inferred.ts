import { type Diagnostic, warningAt } from '../../diagnostics/diagnostic.js';
import type { Slot, SurveyedClass } from '../../model/inference/survey.js';
import { Kind } from '../../model/inference/value-kinds.js';
import type { Metamodel, Property } from '../../model/metamodel.js';
import { groupBy } from '../../values/groups.js';
import { remember } from '../../values/remember.js';
import type { Reading } from '../reading.js';
import { readBoolean, readBooleanWord } from './booleans.js';
import {
  type Cell,
  type Column,
  columnsOf,
  type ListedObjects,
  leavesOf,
  spanOf,
  visitCells,
  type Wanted,
} from './columns.js';
import { hasShortYear, isDateText } from './dates.js';
import { amountReader, isCode, markOf, mayBeCode } from './numbers.js';
import { respell } from './respell.js';

type Spelled = Exclude<Wanted, 'text'>;

const SPELLED: readonly Spelled[] = ['boolean', 'number', 'date'];

const PLURALS: Readonly<Record<Spelled, string>> = { boolean: 'Booleans', number: 'numbers', date: 'dates' };

const FITS: Readonly<Record<Spelled, (value: unknown, text: string) => boolean>> = {
  boolean: (_, text) => readBoolean(text) !== undefined,
  number: (value, text) =>
    typeof value === 'string' ? markOf(text) !== undefined && !isCode(text) : typeof value !== 'boolean',
  date: (value, text) => typeof value === 'string' && isDateText(text),
};

/** Whether a value that fits a kind also speaks for it. What JSON or YAML has in quotes is text, by itself. */
const SHOWS: Readonly<Record<Spelled, (value: unknown, text: string, isTable: boolean) => boolean>> = {
  boolean: (value, text, isTable) => (isTable ? readBooleanWord(text) !== undefined : typeof value === 'boolean'),
  number: (value, text, isTable) => (isTable ? !mayBeCode(text) : typeof value !== 'string'),
  date: () => true,
};

/** With more misfits than this, a column is plainly of another kind. */
const MOST_STRAYS = 10;

interface Tally {
  fitting: number;
  isShown: boolean;
  readonly strays: (readonly [Column, Cell])[];
}

function tally(columns: readonly Column[], kind: Spelled): Tally {
  const result: Tally = { fitting: 0, isShown: false, strays: [] };
  const bare = amountReader();
  for (const column of columns) {
    const isTable = column.document.syntax === 'table';
    visitCells(column, (value, row) => {
      if (result.strays.length > MOST_STRAYS) return;
      const text = String(value).trim();
      if (!FITS[kind](value, isTable && kind === 'number' ? bare(text) : text))
        return void result.strays.push([column, { text, row }]);
      result.fitting++;
      result.isShown ||= SHOWS[kind](value, text, isTable);
    });
  }
  return result;
}

/** As text, the other values would compare by their letters, so a few misfits must not change a type unseen. */
function warningAbout(kind: Spelled, { fitting, isShown, strays }: Tally): Diagnostic | undefined {
  const [column, cell] = strays[0] ?? [];
  if (!column || !cell) return undefined;
  const asText = `${column.property.owner.name}.${column.property.name} is read as text`;
  if (kind === 'date' && strays.every(([, { text }]) => hasShortYear(text))) {
    const hint = 'if these are dates, write their years with four digits';
    return warningAt(spanOf(column, cell), `${asText}, because '${cell.text}' does not say its century`, hint);
  }
  const areFew = strays.length <= Math.min(MOST_STRAYS, Math.max(1, fitting / 10));
  if (!isShown || !areFew || column.document.syntax === 'json' || isCode(cell.text)) return undefined;
  const message = `${asText} because of '${cell.text}', though it mostly holds ${PLURALS[kind]}`;
  const hint = 'correct the value, name it with --null-text if it means none, or declare the type in a model';
  return fitting > 1 ? warningAt(spanOf(column, cell), message, hint) : undefined;
}

function kindOfColumns(columns: readonly Column[], { onWarning }: Reading): Wanted {
  const tallies: [Spelled, Tally][] = [];
  for (const kind of SPELLED) {
    const result = tally(columns, kind);
    if (result.isShown && result.strays.length === 0) return kind;
    tallies.push([kind, result]);
  }
  const warning = tallies.map(([kind, result]) => warningAbout(kind, result)).find(Boolean);
  if (warning) onWarning?.(warning);
  return 'text';
}

/** Gives each property the one kind that all its values can be read as, in whichever file they are, and reads them so. */
export function readAsInferred(
  lists: readonly ListedObjects[],
  model: Metamodel,
  reading: Reading,
  problems: Diagnostic[],
): void {
  const files = columnsOf(lists, model);
  const byProperty = groupBy(files.flat(), ({ property }) => property);
  const kinds = new Map<Property, Wanted>();
  const ownKind = (property: Property) =>
    remember(kinds, property, () => kindOfColumns(byProperty.get(property) ?? [], reading));
  const sharingKeyWith = ({ owner, key }: Property) =>
    [...owner.properties.values()].filter((each) => each.key === key);
  const kindOf = (property: Property): Wanted => {
    // `12` must stay text where it refers to ids such as `007` and `12`.
    const [id] = sharingKeyWith(property).flatMap((each) => (each.target ? leavesOf(each) : []));
    return id && byProperty.has(id) && ownKind(id) === 'text' ? 'text' : ownKind(property);
  };
  for (const columns of files) {
    const typed = columns
      .filter(({ property }) => sharingKeyWith(property)[0] === property)
      .map((column) => ({ ...column, wanted: kindOf(column.property) }));
    respell(typed, reading, problems);
  }
}

function mayBeSpelled({ kinds, firstText, elements }: Slot): boolean {
  if (elements && mayBeSpelled(elements)) return true;
  const isMixed = (kinds & (Kind.boolean | Kind.integer | Kind.decimal | Kind.exact | Kind.real)) !== 0;
  return firstText !== undefined && (isMixed || isDateText(firstText.trim()) || hasShortYear(firstText));
}

/** Whether JSON has text that may stand for dates, numbers or Booleans. Most has none, and needs no second look. */
export const hasSpelledValues = (survey: readonly SurveyedClass[]): boolean =>
  survey.some(({ slots }) => [...slots.values()].some(mayBeSpelled));
