import { describe, expect, test } from 'vitest';
import { limitOf } from '../../src/diagnostics/limits.js';
import { textOf } from '../../src/diagnostics/span.js';
import type { Expression } from '../../src/syntax/ast.js';
import { childrenOf } from '../../src/syntax/children.js';
import { parseDocument, parseExpression, parseType } from '../../src/syntax/parse.js';
import { printDocument, printExpression, printType } from '../../src/syntax/print.js';
import { quoteName } from '../../src/syntax/quote.js';
import { SAMPLE, shapeOf, sourceOf } from './support.js';

function parsed(text: string): Expression {
  const { expression, diagnostics } = parseExpression(sourceOf(text));
  expect(diagnostics).toEqual([]);
  return expression as Expression;
}

test.each([
  [
    'a implies b xor c or d and e = f < g + h * -i.j',
    'a implies (b xor (c or (d and (e = (f < (g + (h * (-(i.j)))))))))',
  ],
  ['a * b + c < d = e and f or g xor h implies i', '(((((((a * b) + c) < d) = e) and f) or g) xor h) implies i'],
  ['a implies b implies c', '(a implies b) implies c'],
  ['a - b - c / d / e', '(a - b) - ((c / d) / e)'],
  ['not a = b', '(not a) = b'],
  ['-2.abs()', '-(2.abs())'],
  ['3 * let n = 2 in n + 1', '3 * (let n = 2 in (n + 1))'],
  ['not let n = a in n or b', 'not (let n = a in (n or b))'],
  ['a.b^c().d', '((a.b)^c()).d'],
  ['if a then b else c endif.size()', '(if a then b else c endif).size()'],
])('%s groups as %s, and needs no parentheses', (plain, grouped) => {
  expect(shapeOf(parsed(plain))).toEqual(shapeOf(parsed(grouped)));
  expect(printExpression(parsed(grouped))).toBe(plain);
});

test.each<[text: string, printed?: string]>([
  ['9.div(2) + 4.5.round() + 1e3 + 2.5E-2'],
  ['.5', '0.5'],
  ['Sequence{1..3, a..b.c}'],
  ['upper = * or * * * > 1'],
  ['- -1 - -1'],
  ['(let a = 1 in a) + 1'],
  ['a - (b - c)'],
  ["'a' 'b'\n'c'", "'abc'"],
  [String.raw`'\b\t\n\f\r\"\'\\\x41\u0042'`, String.raw`'\b\t\n\f\r"\'\\AB'`],
  ["'two\nlines\u2028'", String.raw`'two\nlines\u2028'`],
  ['größe + 名前 + $x + _'],
  ["_'a' 'b' + _'if'._'two words'", "ab + _'if'._'two words'"],
  ['a /* b /* c */ d */ + e -- f', 'a + e'],
  ['a /* src/*.ocl */ + /* c */ e', 'a + e'],
  ['\ufeffa\u00a0+\r\nb', 'a + b'],
  ['Set(Integer){1}->oclIsKindOf(Set(Tuple(a : Integer)))'],
  ['x.oclAsType(String[?])', 'x.oclAsType(String)'],
  ['Set + Tuple.Sequence + x.Set(1)'],
  ['xs->forAll(self | self.x > 0)'],
  ['xs->iterate(x : A; total : Integer = 0 | total + x)'],
  ['xs->iterate(total : Integer = 0 | total + x)'],
  ['xs->iterate(total = 0 | total + x)'],
  ['xs->select(a = b)->f(a, b)'],
  ['c.prop@pre + c.op@pre(1)'],
  ['c.op(1)@pre + c.prop @ pre', 'c.op@pre(1) + c.prop@pre'],
  ['x.A::prop?.b?->size() + bank.customer[1, 2]'],
  ["1._'+'(2)"],
  ['x.if.endif->and(Kind::null)', "x._'if'._'endif'->_'and'(Kind::_'null')"],
  ['a^^m(? : Integer, 1)', 'a^^m(?, 1)'],
  ['let body : String = post in check + unique.where'],
  ['Op::AND = OR'],
])('expression %j', (text, printed = text) => {
  expect(printExpression(parsed(text))).toBe(printed);
});

test.each<[text: string, printed?: string]>([
  ['Set'],
  ['a::b::C'],
  ['Set::Member'],
  ['Decimal(10, 2)', 'Decimal(10,2)'],
  ['TupleType(a : Bag(B), c : D)', 'Tuple(a : Bag(B), c : D)'],
  ['Set(T[*|1])', 'Set(T)'],
  ['Sequence(String[?])[1..*]', 'Sequence(String)'],
])('type %s', (text, printed = text) => {
  const { type } = parseType(sourceOf(text));
  expect(type && printType(type)).toBe(printed);
});

test.each<[text: string, printed?: string]>([
  [''],
  ["import a::b::* library 'l' include x : 'u'", "import 'a::b' import 'l' import x : 'u'"],
  ['package a::b context A inv: x endpackage package c endpackage context B', 'context A inv: x context B'],
  ['context p : a::Person inv Adult(p.name): p.age > 17'],
  ['context A static def label: f() : = 1', 'context A static def: f() = 1'],
  ['context A::op(x : T) : pre: x @warning post Named: y', 'context A::op(x : T) pre: x @warning post Named: y'],
  ['context A::p derive name: 1 init: 2'],
  ['context A::body : String init: body'],
  ['context post : Post inv check: check inv inv: inv def: def = context context B'],
  ['context A unique unique: where, nulls where where nulls equal deferred'],
  ['context A distinct: by by by deferred disjoint: per .. per per per where deferred deferred'],
])('document %j', (text, printed = text) => {
  const { document, diagnostics } = parseDocument(sourceOf(text));
  expect(diagnostics).toEqual([]);
  expect(printDocument(document).replace(/\s+/g, ' ').trim()).toBe(printed);
});

test('a name is escaped only where it must be', () => {
  expect(['post', 'é', 'if', 'a b', ''].map(quoteName)).toEqual(['post', 'é', "_'if'", "_'a b'", "_''"]);
});

describe('spans', () => {
  const texts = (node: Expression): string[] => [textOf(node.span), ...childrenOf(node).flatMap(texts)];

  test("cover the parentheses around a node's children, and not its own", () => {
    expect(texts(parsed('((a).b * -(c))'))).toEqual(['(a).b * -(c)', '(a).b', 'a', '-(c)', 'c']);
  });

  test('of a clause run from its annotation to its last token', () => {
    const { document, diagnostics } = parseDocument(sourceOf(SAMPLE));
    const clauses = document.contexts[0]?.clauses.map(({ span }) => textOf(span));
    expect(diagnostics).toEqual([]);
    expect(clauses?.[0]).toBe('unique CodePerProject: spec.project, code');
    expect(clauses?.[4]).toMatch(/^@warning inv .*'in'\)$/);
  });
});

describe('size', () => {
  test('thousands of terms make one flat junction', () => {
    const terms = Array.from({ length: 5000 }, (_, index) => `code = ${index}`);
    expect(childrenOf(parsed(terms.join(' or ')))).toHaveLength(5000);
  });

  const nested = (before: string, after: string) => (depth: number) => `${before.repeat(depth)}x${after.repeat(depth)}`;

  test.each(
    Object.entries({
      parentheses: nested('(', ')'),
      prefixes: nested('not ', ''),
      sums: nested('', ' + 1'),
      navigations: nested('', '.a'),
      conditionals: nested('if a then b else ', ' endif'),
      lets: nested('let a = 1 in ', ''),
      bindings: (depth: number) => `let ${'a = 1, '.repeat(depth - 1)}b = 1 in b`,
      iterators: nested('a->select(b | ', ')'),
      arguments: nested('a.f(', ')'),
      collections: nested('Set{', '}'),
      tuples: nested('Tuple{a = ', '}'),
      types: nested('Set(', ')'),
    }),
  )('%s nest up to the limit, and beyond it are an error of their own clause', (_, build) => {
    parsed(build(limitOf('nesting') - 1));
    for (const depth of [limitOf('nesting') + 1, 20_000]) {
      const { document, diagnostics } = parseDocument(sourceOf(`context A inv: ${build(depth)} inv Next: true`));
      expect(diagnostics).toMatchObject([{ message: expect.stringContaining('limit') }]);
      expect(printDocument(document)).toBe('context A\n  inv Next: true\n');
    }
  });

  test.each([
    nested('1 + a->iterate(b; c = ', ' | 1)'),
    nested('1 + a.f(1, ', ')'),
    nested('a->iterate(b; c = ', ' | 1)'),
  ])('the constructs that take the most stack reach the limit first', (build) => {
    const { document, diagnostics } = parseDocument(sourceOf(`context A inv: ${build(1000)}`));
    expect(diagnostics).toMatchObject([{ message: expect.stringContaining('limit') }]);
    expect(document.contexts).toHaveLength(1);
  });
});
