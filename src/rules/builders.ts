import { fail, throwIfErrors } from '../diagnostics/error.js';
import { suggest } from '../diagnostics/suggest.js';
import { parseExpression } from '../syntax/parse.js';
import { printExpression } from '../syntax/print.js';
import { quoteName, quoteString } from '../syntax/quote.js';
import type { RulesFile } from './api.js';

/** One class, or several that each get a rule of their own. */
export type Classes = string | readonly string[];

/** One OCL expression over an object, or several. */
export type Keys = string | readonly string[];

/** In the name and the message, `{class}` stands for the class. */
export interface RuleOptions {
  /** The part of the rule's name after `Class::`. */
  readonly name?: string;
  /** Plain text. */
  readonly message?: string;
  /** A warning is reported, but blocks nothing. */
  readonly severity?: 'error' | 'warning';
}

/** Options of a rule over several rows. */
export interface DeferrableOptions extends RuleOptions {
  /** Where a database enforces the rule, check it at commit. */
  readonly deferred?: boolean;
}

/** Options of `uniqueTogether`. */
export interface UniqueOptions extends DeferrableOptions {
  /** Objects for which this is not true are exempt. */
  readonly where?: string;
  /** Count null as a value like any other. By default a null in the key exempts the object. */
  readonly nullsEqual?: boolean;
}

/** Options of `noDuplicates`. */
export interface NoDuplicatesOptions extends DeferrableOptions {
  /** Compare these keys of the elements, rather than the elements. */
  readonly by?: Keys;
}

/** Options of `noOverlap`. */
export interface NoOverlapOptions extends DeferrableOptions {
  /** Only ranges with the same key can overlap. */
  readonly per?: Keys;
  /** Objects for which this is not true are exempt. */
  readonly where?: string;
}

const listOf = (given: Keys | undefined): readonly string[] => [given ?? []].flat();

/** Each piece is parsed alone and printed again, so that none can spill over into the clause around it. */
function expression(text: string, builder: string): string {
  if (typeof text !== 'string') fail(`${builder} takes OCL expressions as strings`);
  const { expression: parsed, diagnostics } = parseExpression({ file: builder, text });
  throwIfErrors(diagnostics);
  return parsed ? printExpression(parsed) : fail(`${builder} is given an empty expression`);
}

function keyList(keys: Keys, builder: string): string {
  return (
    listOf(keys)
      .map((key) => expression(key, builder))
      .join(', ') || fail(`${builder} needs at least one key`)
  );
}

const option = (keyword: string, keys: Keys | undefined, builder: string) =>
  listOf(keys).length > 0 ? ` ${keyword} ${keyList(keys ?? [], builder)}` : '';

const OPTION_NAMES = {
  uniqueTogether: ['where', 'nullsEqual', 'deferred'],
  checkConstraint: [],
  noDuplicates: ['by', 'deferred'],
  noOverlap: ['per', 'where', 'deferred'],
  acyclic: [],
} as const;

function rules(
  builder: keyof typeof OPTION_NAMES,
  classes: Classes,
  keyword: string,
  body: string,
  options: DeferrableOptions,
): RulesFile[] {
  const known: readonly string[] = ['name', 'message', 'severity', ...OPTION_NAMES[builder]];
  for (const key of Object.keys(options))
    if (!known.includes(key)) fail(`${builder} has no option '${key}'`, suggest(key, known));
  if (listOf(classes).length === 0) fail(`${builder} needs at least one class`);
  if (![undefined, 'error', 'warning'].includes(options.severity))
    fail(`${builder} has no severity '${options.severity}'`, "write 'error' or 'warning'");
  for (const key of ['name', 'message'] as const)
    if (typeof (options[key] ?? '') !== 'string') fail(`${builder} takes its ${key} as a string`);
  return listOf(classes).map((className) => {
    if (typeof className !== 'string') fail(`${builder} takes the name of a class, as a string`);
    const fill = (text: string) => text.split('{class}').join(className);
    const name = options.name === undefined ? '' : ` ${quoteName(fill(options.name))}`;
    const message = options.message === undefined ? '' : `(${quoteString(fill(options.message))})`;
    const clause = `${options.severity === 'warning' ? '@warning ' : ''}${keyword}${name}${message}: ${body}${options.deferred ? ' deferred' : ''}`;
    return { file: builder, text: `context ${quoteName(className)} ${clause}` };
  });
}

/** No two objects have the same keys, which may lead through references: the clause `unique`. */
export function uniqueTogether(classes: Classes, keys: Keys, options: UniqueOptions = {}): RulesFile[] {
  const builder = 'uniqueTogether';
  const body =
    keyList(keys, builder) + option('where', options.where, builder) + (options.nullsEqual ? ' nulls equal' : '');
  return rules(builder, classes, 'unique', body, options);
}

/** The condition is not false, so null passes as it does in SQL: the clause `check`. */
export function checkConstraint(classes: Classes, condition: string, options: RuleOptions = {}): RulesFile[] {
  return rules('checkConstraint', classes, 'check', expression(condition, 'checkConstraint'), options);
}

/** An object's collection has no two equal elements: the clause `distinct`. */
export function noDuplicates(classes: Classes, collection: string, options: NoDuplicatesOptions = {}): RulesFile[] {
  const builder = 'noDuplicates';
  return rules(
    builder,
    classes,
    'distinct',
    expression(collection, builder) + option('by', options.by, builder),
    options,
  );
}

/** No two objects' ranges overlap, the end being exclusive: the clause `disjoint`. */
export function noOverlap(classes: Classes, start: string, end: string, options: NoOverlapOptions = {}): RulesFile[] {
  const builder = 'noOverlap';
  const range = `${expression(start, builder)} .. ${expression(end, builder)}`;
  return rules(
    builder,
    classes,
    'disjoint',
    range + option('per', options.per, builder) + option('where', options.where, builder),
    options,
  );
}

/** Following the reference, or path of references, never leads back to the object. */
export function acyclic(classes: Classes, reference: string, options: RuleOptions = {}): RulesFile[] {
  const step = expression(reference, 'acyclic').replace(/^self\./, '');
  const names = step.match(/_'(?:[^'\\]|\\.)*'|[^.?]+/g) ?? [];
  if (!names.every((name) => /^(_'.*'|[\p{L}\p{N}_$]+)$/u.test(name)))
    fail('acyclic takes a reference, or a path of references', "for example 'parent'");
  // A null anywhere on the way ends the chain, and breaks no rule.
  const path = names.join('?.');
  const start = names.length > 1 ? `${path}->excluding(null)` : path;
  return rules('acyclic', classes, 'inv', `${start}->closure(${path})->excludes(self)`, options);
}
