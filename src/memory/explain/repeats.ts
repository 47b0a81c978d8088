import { OrderedMap } from 'immutable';
import { textOf } from '../../diagnostics/span.js';
import { INTEGER } from '../../model/types.js';
import { not } from '../../stdlib/booleans.js';
import { size } from '../../stdlib/collection-queries.js';
import { equals, greater } from '../../stdlib/comparisons.js';
import { orNull, witness } from '../../stdlib/internal.js';
import { collectNested, select } from '../../stdlib/iterators.js';
import { call, each, isNull, iteration, junction, literal, reference, tuple } from '../../typecheck/build.js';
import type { Expression, Variable } from '../../typecheck/tree.js';
import { substitute } from '../../typecheck/walk.js';
import { Collection } from '../../values/collection.js';
import { compareValues } from '../../values/order.js';
import { lazily, remember } from '../../values/remember.js';
import { type Element, Tuple, type Value } from '../../values/value.js';
import { keyDescriber } from './keys.js';
import { inReadingOrder, listing, MOST_NAMED, nameOf, nameOfSharer, objectsAmong } from './names.js';
import { ifSmall, type Sample, sampler } from './samples.js';
import { type Explain, quote, type Reason, type Site } from './site.js';

export { keyDescriber };

const MOST_KEYS = 2;
const LARGEST_GROUPED = 100;

export interface Keyed {
  readonly source: Expression;
  readonly variable: Variable;
  readonly keys: readonly Expression[];
}

/** The elements that share a key. */
interface Repeat extends Sample {
  readonly key: readonly Element[];
}

/** A tuple of the element and its keys. */
function rowOf({ source, variable, keys }: Keyed): Expression {
  const parts = [reference(variable, source.span), ...keys.map((key) => call(orNull, [key]))];
  return tuple(
    parts.map((part, index) => [String(index), part]),
    source.span,
  );
}

const partsOf = (row: Value | undefined): Element[] => (row instanceof Tuple ? [...row.parts.values()] : []);

function repeatsAmong(rows: Collection, nullsExempt: boolean): Repeat[] {
  const groups = OrderedMap<Collection, Element[]>().asMutable();
  for (const row of rows.elements) {
    const [element = null, ...key] = partsOf(row);
    if (!nullsExempt || !key.includes(null)) remember(groups, Collection.of('Sequence', key), () => []).push(element);
  }
  return [...groups]
    .filter(([, elements]) => elements.length > 1)
    .sort(([a], [b]) => compareValues(a, b))
    .map(([key, elements]) => ({
      key: [...key.elements],
      size: elements.length,
      elements: inReadingOrder(elements),
    }));
}

/** Has the back end find one repeat, in a collection that is too large to ask for. */
function repeatFinder<Subject>(keyed: Keyed, nullsExempt: boolean, site: Site<Subject>) {
  const { source, variable } = keyed;
  const { span } = source;
  const keys = keyed.keys.map((key) => call(orNull, [key]));
  const sharers = each(select, source, (other) =>
    junction(
      'and',
      keys.map((key) => call(equals, [substitute(key, variable, other), key])),
      span,
    ),
  );
  const present = nullsExempt ? keys.map((key) => call(not, [isNull(key)])) : [];
  const isShared = call(greater, [call(size, [sharers]), literal(1, INTEGER, span)]);
  const inner = site.with(
    variable,
    iteration(witness, source, variable, junction('and', [...present, isShared], span)),
    source,
  );
  const row = inner.probe(rowOf(keyed));
  const sample = sampler(sharers, inner);
  return (subject: Subject): Repeat | undefined => {
    const [element, ...key] = partsOf(row(subject));
    const found = element === undefined ? undefined : sample(subject);
    return found && { key, size: found.size, elements: found.elements.length > 0 ? found.elements : [element ?? null] };
  };
}

/** In `chapters.name` the key has the text of the whole path. */
function lastName(key: Expression): Expression {
  return { ...key, span: { ...key.span, start: key.span.start + textOf(key.span).lastIndexOf('.') + 1 } };
}

function repeatsDescriber({ source, variable, keys }: Keyed): (shown: readonly Repeat[], more: number) => string {
  const where = quote(source);
  if (keys.every(({ kind }) => kind === 'variable')) {
    const describe = ({ elements, size }: Repeat) =>
      `${nameOf(elements[0] ?? null, variable.type)} ${size === 2 ? 'twice' : `(${size} times)`}`;
    return (shown, more) =>
      `${where} has ${listing(shown.map(describe), shown.length + more)}${more > 0 ? ' like that' : ''}`;
  }
  const describeKey = keyDescriber(
    keys.map((key) => (key.kind === 'property' && quote(key).startsWith(where) ? lastName(key) : key)),
  );
  const describe = ({ key, elements, size }: Repeat) => {
    const names = elements.slice(0, MOST_NAMED).map((element) => nameOfSharer(element, key, variable.type));
    return `${listing(names, size)} share ${describeKey(key)}`;
  };
  return (shown, more) => `in ${where}, ${shown.map(describe).join('; ')}${more > 0 ? `; ${more} more like that` : ''}`;
}

/** Names the keys that several elements of a collection share, and those elements. */
export function explainRepeats<Subject>(keyed: Keyed, nullsExempt: boolean, site: Site<Subject>): Explain<Subject> {
  const { source, variable } = keyed;
  const rows = iteration(collectNested, source, variable, rowOf(keyed));
  const probe = site.probe(ifSmall(source, rows, LARGEST_GROUPED));
  const findOne = lazily(() => repeatFinder(keyed, nullsExempt, site));
  const describe = repeatsDescriber(keyed);
  const paths = site.pathsIn(rows);
  const vague = { text: `${quote(source)} has repeats`, paths, related: [] };
  const reasonFor = (repeats: readonly Repeat[]): Reason => {
    const shown = repeats.slice(0, MOST_KEYS);
    const related = objectsAmong(shown.flatMap(({ elements }) => elements));
    return shown.length > 0 ? { text: describe(shown, repeats.length - shown.length), paths, related } : vague;
  };
  const known = new WeakMap<Collection, Reason>();
  return (subject) => {
    const found = probe(subject);
    if (found instanceof Collection) return remember(known, found, () => reasonFor(repeatsAmong(found, nullsExempt)));
    const repeat = findOne()(subject);
    return repeat ? reasonFor([repeat]) : vague;
  };
}
