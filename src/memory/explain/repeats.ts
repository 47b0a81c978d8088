import { OrderedMap } from 'immutable';
import { textOf } from '../../diagnostics/span.js';
import { orNull } from '../../stdlib/internal.js';
import { collectNested } from '../../stdlib/iterators.js';
import { call, iteration, reference, tuple } from '../../typecheck/build.js';
import type { Expression, Variable } from '../../typecheck/tree.js';
import { Collection } from '../../values/collection.js';
import { compareValues } from '../../values/order.js';
import { printBriefly } from '../../values/print.js';
import { remember } from '../../values/remember.js';
import { type Element, Tuple } from '../../values/value.js';
import { listing, objectsAmong } from './facts.js';
import { type Explain, quote, type Reason, type Site } from './site.js';

const MOST_KEYS = 2;

export interface Keyed {
  readonly source: Expression;
  readonly variable: Variable;
  readonly keys: readonly Expression[];
}

/** `spec.project = 'Bridge', code = 'A-1'`. */
export function keyDescriber(keys: readonly Expression[]): (values: readonly Element[]) => string {
  const leads = keys.map((key) => `${quote(key)} = `);
  return (values) => keys.map(({ type }, index) => leads[index] + printBriefly(values[index] ?? null, type)).join(', ');
}

/** Names the keys that several elements of a collection share, and those elements. */
export function explainRepeats<Subject>(
  { source, variable, keys }: Keyed,
  nullsExempt: boolean,
  site: Site<Subject>,
): Explain<Subject> {
  const parts = [reference(variable, source.span), ...keys.map((key) => call(orNull, [key]))];
  const rows = iteration(
    collectNested,
    source,
    variable,
    tuple(
      parts.map((part, index) => [String(index), part]),
      source.span,
    ),
  );
  const probe = site.probe(rows);
  const paths = site.pathsIn(rows);
  const isOwnKey = keys.every(({ kind }) => kind === 'variable');
  const describeKey = keyDescriber(
    keys.map((key) => (key.kind === 'property' && quote(key).startsWith(quote(source)) ? lastName(key) : key)),
  );
  const where = quote(source);

  const describe = (key: Collection, elements: Element[]) => {
    const times = elements.length === 2 ? 'twice' : `${elements.length} times`;
    if (isOwnKey) return `${where} has ${printBriefly(elements[0] ?? null, variable.type)} ${times}`;
    const names = elements.slice(0, 10).map((element) => printBriefly(element, variable.type));
    return `in ${where}, ${listing(names, elements.length)} share ${describeKey(key.elements.toArray())}`;
  };
  const explain = (found: Collection): Reason => {
    const groups = OrderedMap<Collection, Element[]>().asMutable();
    for (const row of found.elements) {
      const [element = null, ...key] = row instanceof Tuple ? row.parts.values() : [];
      if (!nullsExempt || !key.includes(null)) remember(groups, Collection.of('Sequence', key), () => []).push(element);
    }
    const repeated = [...groups].filter(([, elements]) => elements.length > 1).sort(([a], [b]) => compareValues(a, b));
    const shown = repeated.slice(0, MOST_KEYS).map(([key, elements]) => [key, elements.sort(compareValues)] as const);
    const more = repeated.length > shown.length ? [`${repeated.length - shown.length} more like that`] : [];
    const text = [...shown.map((group) => describe(...group)), ...more].join('; ');
    return { text, paths, related: objectsAmong(shown.flatMap(([, elements]) => elements.slice(0, 10))) };
  };
  const known = new WeakMap<Collection, Reason>();
  return (subject) => {
    const found = probe(subject);
    return found instanceof Collection
      ? remember(known, found, () => explain(found))
      : { text: `${where} has repeats`, paths, related: [] };
  };
}

/** In `chapters.name` the key has the text of the whole path. */
function lastName(key: Expression): Expression {
  return { ...key, span: { ...key.span, start: key.span.start + textOf(key.span).lastIndexOf('.') + 1 } };
}
