import fc from 'fast-check';
import { COLLECTION_WORDS, KEYWORDS, PRECEDENCE } from '../../grammar/words.js';
import type { Binding, Context, Declaration, Document, Expression, TypeExpression } from '../../src/syntax/ast.js';
import { sourceOf } from './support.js';

const span = fc.constant({ source: sourceOf(''), start: 0, end: 0 });
const kind = <const Kind extends string>(...kinds: Kind[]) => fc.constantFrom(...kinds);
const maybe = <Value>(value: fc.Arbitrary<Value>) => fc.option(value, { nil: undefined, freq: 2 });
const some = <Value>(value: fc.Arbitrary<Value>, minLength = 0) =>
  fc.array(value, { minLength, maxLength: minLength + 2 });

export const text = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 4 }),
  fc.string({ unit: kind("'", '\\', '\n', ' ', '"', '\ud800', '--', '/*', 'inv:', 'x41', '_'), maxLength: 5 }),
);

const name = fc.record({
  text: fc.oneof(kind('a', 'self', 'größe', '$1', '_', 'e3', 'AND', 'Not', 'invv', 'contxt'), kind(...KEYWORDS), text),
  span,
});
const path = fc.record({ qualifiers: fc.oneof(fc.constant([]), some(name)), name, span });
const collection = kind(...COLLECTION_WORDS);

interface Trees {
  type: TypeExpression;
  declaration: Declaration;
  binding: Binding;
  expression: Expression;
}

export const { type, declaration, expression } = fc.letrec<Trees>((tie) => {
  const value = tie('expression');
  const via = maybe(fc.record({ source: value, arrow: fc.boolean(), safe: fc.boolean(), operatorSpan: span }));
  const atPre = fc.boolean();
  const tupleType = fc.record({ kind: kind('tuple'), parts: some(tie('declaration')), span });
  const collectionType = fc.record({ kind: kind('collection'), collection, element: tie('type'), span });
  const iterator = { kind: kind('iterator'), via, name, body: value, span };
  const operator = kind(...PRECEDENCE.flat().filter((symbol) => symbol !== 'and' && symbol !== 'or'));
  return {
    type: fc.oneof(
      { maxDepth: 2 },
      fc.record({ kind: kind('named'), path, span }),
      fc.record({ kind: kind('named'), path, precision: fc.nat(40), scale: maybe(fc.nat(9)), span }),
      fc.record({ kind: kind('collection'), collection, span }),
      collectionType,
      tupleType,
    ),
    declaration: fc.record({ name, type: maybe(tie('type')), span }),
    binding: fc.record({ name, type: maybe(tie('type')), value, span }),
    expression: fc.oneof(
      { maxDepth: 4, depthSize: 'medium' },
      fc.oneof(
        { weight: 4, arbitrary: fc.record({ kind: kind('name'), path, atPre: fc.constant(false), span }) },
        fc.record({ kind: kind('null', 'invalid', 'unlimited'), span }),
        fc.record({ kind: kind('boolean'), value: fc.boolean(), span }),
        fc.record({ kind: kind('number'), text: kind('0', '42', '4.5', '1e3', '2.5E-2'), span }),
        fc.record({ kind: kind('string'), value: text, span }),
      ),
      fc.record({ kind: kind('name'), via, path, keys: maybe(some(value, 1)), atPre, span }),
      fc.record({ kind: kind('call'), via, path, arguments: some(value), atPre, span }),
      fc.record({ ...iterator, variables: some(tie('declaration'), 1), accumulator: maybe(tie('binding')) }),
      fc.record({ ...iterator, variables: fc.constant([]), accumulator: tie('binding') }),
      fc.record({
        kind: kind('collection'),
        collection,
        element: maybe(tie('type')),
        items: some(fc.record({ first: value, last: maybe(value) })),
        span,
      }),
      fc.record({ kind: kind('tuple'), parts: some(tie('binding'), 1), span }),
      fc.record({ kind: kind('type'), type: fc.oneof(collectionType, tupleType), span }),
      { weight: 2, arbitrary: fc.record({ kind: kind('unary'), operator: kind('not', '-'), operand: value, span }) },
      {
        weight: 4,
        arbitrary: fc.record({ kind: kind('binary'), operator, operatorSpan: span, left: value, right: value, span }),
      },
      fc.record({ kind: kind('junction'), operator: kind('and', 'or'), operands: some(value, 2), span }),
      fc.record({ kind: kind('if'), condition: value, whenTrue: value, whenFalse: value, span }),
      fc.record({ kind: kind('let'), bindings: some(tie('binding'), 1), body: value, span }),
      fc.record({
        kind: kind('message'),
        operator: kind('^', '^^'),
        target: value,
        name,
        arguments: some(maybe(value)),
        span,
      }),
    ),
  };
});

// Clauses mostly get lone names, as keywords used as names are what can blur the border between two clauses.
const body = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: kind('name'), path, atPre: fc.constant(false), span }) },
  expression,
);
const named = { name: maybe(name), message: maybe(body), warning: fc.boolean(), span };
const deferrable = { ...named, deferred: fc.boolean() };
const unwarned = { ...named, warning: fc.constant(false), body };

const classClause = fc.oneof(
  fc.record({ kind: kind('inv', 'check'), ...named, body }),
  fc.record({ kind: kind('unique'), ...deferrable, keys: some(body, 1), where: maybe(body), nullsEqual: fc.boolean() }),
  fc.record({ kind: kind('distinct'), ...deferrable, collection: body, keys: some(body) }),
  fc.record({ kind: kind('disjoint'), ...deferrable, start: body, end: body, keys: some(body), where: maybe(body) }),
  fc.record({
    kind: kind('def'),
    isStatic: fc.boolean(),
    name,
    parameters: maybe(some(declaration)),
    type: maybe(type),
    body,
    span,
  }),
);
const propertyClause = fc.record({ kind: kind('init', 'derive'), ...unwarned });
const operationClause = fc.oneof(
  fc.record({ kind: kind('pre', 'post'), ...named, body }),
  fc.record({ kind: kind('body'), ...unwarned }),
);

const feature = { class: path, name, type: maybe(type), span };
const context: fc.Arbitrary<Context> = fc.oneof(
  fc.record({ kind: kind('class'), selfName: maybe(name), class: path, clauses: some(classClause), span }),
  fc.record({ kind: kind('property'), ...feature, clauses: some(propertyClause, 1) }),
  fc.record({ kind: kind('operation'), ...feature, parameters: some(declaration), clauses: some(operationClause) }),
);

export const document: fc.Arbitrary<Document> = fc.record({
  imports: some(fc.record({ alias: maybe(name), target: text, span })),
  contexts: some(context),
});
