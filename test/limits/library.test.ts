import { describe, expect, test } from 'vitest';
import { resolveLimits } from '../../src/diagnostics/limits.js';
import { compile } from '../../src/index.js';
import { Interpreter } from '../../src/memory/engine.js';
import { Generator } from '../../src/memory/generate/generator.js';
import { Planner } from '../../src/plan/planner.js';
import { CompiledRules } from '../../src/rules/rule-set.js';

const model = { classes: { Node: { properties: { id: 'Integer', name: 'String?', next: 'Node?', data: 'OclAny?' } } } };

const HELPERS = `context Node
  static def: down(n : Integer) : Integer = if n = 1 then 1 else down(n - 1) + 1 endif
  static def: doubled(n : Integer) : String = Sequence{1..n}->iterate(i; s : String = 'a' | s + s)
  static def: branch(n : Integer, path : Integer) : Integer =
    if n = 0 then 1 else branch(n - 1, 2 * path) + branch(n - 1, 2 * path + 1) endif
`;

describe.each([
  ['the interpreter', () => new Interpreter()],
  ['generated code', () => new Generator(new Planner())],
])('%s', (_name, engine) => {
  const { program } = CompiledRules.of(compile(model, HELPERS));
  const within = (limits) => new CompiledRules(program, [], engine(), resolveLimits(limits));

  test.each([
    ['collectionSize', 100, 'Sequence{1..100}'],
    ['collectionSize', 100, 'Sequence{1..50, 1..50}'],
    ['collectionSize', 100, 'Set{1..10}->product(Set{1..10})'],
    ['collectionSize', 100, 'Set{1}->closure(n | (n + 1).min(100))'],
    ['collectionSize', 100, 'Set{1..50}->union(Set{51..100})'],
    ['collectionSize', 100, 'Bag{1..50}->union(Bag{1..50})'],
    ['collectionSize', 100, 'Sequence{1..10}->collect(i | Sequence{1..10})'],
    ['collectionSize', 100, 'Sequence{1..10}->collect(i | Sequence{10 * i..10 * i + 9})->asSet()'],
    ['collectionSize', 100, 'Sequence{1..10}->collect(i | Sequence{1..10})->isUnique(n | n)'],
    ['collectionSize', 100, 'Sequence{1..10}->collectNested(i | Sequence{1..10})->flatten()'],
    [
      'collectionSize',
      100,
      'Sequence{1..50}->iterate(i; s : Sequence(Integer) = Sequence{} | s->append(i)->including(i))',
    ],
    ['collectionSize', 128, 'Node.doubled(7).characters()'],
    ['collectionSize', 60, 'Sequence{1..5}->iterate(i; s : OclAny = 1 | Sequence{s, s})'],
    ['stringSize', 1024, 'Node.doubled(10)'],
    ['stringSize', 4, "'ab'.concat('cd')"],
    ['digits', 20, '9999999999 * 9999999999'],
    ['digits', 21, '99999999999999999999 + 1'],
    ['digits', 128, 'Sequence{1..7}->iterate(i; n : Decimal = 0.1 | n * n)'],
    ['recursionDepth', 5, 'Node.down(5)'],
    ['recursionDepth', 1000, 'Node.down(1000)'],
    ['nesting', 50, 'Sequence{1..50}->iterate(i; s : OclAny = 1 | Set{s})'],
    ['nesting', 6, '1 + 2 + 3 + 4 + 5 + 6'],
  ])('has just enough with a %s of %i for %s', (name, value, expression) => {
    expect(within({ [name]: value }).evaluate(expression)).toEqual(within({}).evaluate(expression));
    expect(() => within({ [name]: value - 1 }).evaluate(expression)).toThrow(
      new RegExp(`limit exceeded: .*limits\\.${name}`),
    );
  });

  test.each([
    'Sequence{1..1000}->forAll(a, b, c, d | a + b + c + d > 0)',
    'Sequence{1..4000000}->size()',
    'Set{1}->closure(n | n + 1)',
    'Node.branch(60, 1)',
    'Node.down(1000000)',
    'let s = Node.doubled(22) in Sequence{1..500}->forAll(i | s + i.toString() <> s + (i + 1).toString())',
    "Node.doubled(16).matches(Node.doubled(10) + '.*')",
    'let all = Set{1..2000} in Sequence{1..2000}->forAll(i | all->excluding(i)->asSequence()->first() > 0)',
    'let s = Sequence{1..20}->iterate(i; s : OclAny = 1 | Bag{s, s}) in Set{1..30}->including(s)->size()',
    'let n = Sequence{1..13}->iterate(i; n : Integer = 3 | n * n) in Sequence{1..1000}->forAll(i | n * i > 0)',
  ])('runs out of steps in %s', (expression) => {
    expect(() => within({ steps: 100_000 }).evaluate(expression)).toThrow(/limit exceeded: .*limits\.steps/);
  });

  test('gives each call the whole budget', () => {
    const rules = within({ steps: 20_000 });
    const sum = () => rules.evaluate('Sequence{1..1000}->collect(n | 2 * n)->sum()');
    expect(Array.from({ length: 10 }, sum)).toEqual(Array(10).fill(1_001_000));
  });

  test('takes data that is larger than a rule may build', () => {
    const among = { Node: Array.from({ length: 50 }, (_, id) => ({ id, name: 'long enough' })) };
    const expression = 'Node.allInstances()->select(id > 0)->collect(name.toUpperCase())->asSequence()->size()';
    expect(within({ collectionSize: 10, stringSize: 5 }).evaluate(expression, { among })).toBe(49);
  });
});

test('rule sets keep their own limits in every kind of call, even while another is at work', () => {
  const text = `context Node inv Long: (name + name).size() > 0 context Node::save() pre: (name + name).size() > 0`;
  const [strict, usual] = [compile(model, text, { limits: { stringSize: 5 } }), compile(model, text)];
  const node = { id: 1, name: 'abc' };
  const calls = [
    (rules) => rules.check({ Node: [node] }).ok,
    (rules) => rules.validate('Node', node).ok,
    (rules) => rules.watch({ Node: [node] }).ok,
    (rules) => rules.checkCall('Node::save', node, () => true),
  ];
  for (const call of calls) {
    expect(() => call(strict)).toThrow('limits.stringSize');
    const asksUsual = {
      id: 2,
      get name() {
        return call(usual) && 'a';
      },
    };
    expect(strict.check({ Node: [asksUsual] }).ok).toBe(true);
  }
});

test('objects that a getter makes without end meet a limit', () => {
  const endless = (id) => ({
    id,
    get next() {
      return endless(id + 1);
    },
  });
  const rules = compile(model, 'context Node inv: id > 0', { limits: { collectionSize: 1000 } });
  expect(() => rules.check({ Node: [endless(1)] })).toThrow('limits.collectionSize');
  expect(() => rules.watch({ Node: [endless(1)] })).toThrow('limits.collectionSize');
});

test('a long product has the right digits', () => {
  const [left, right] = ['123456789'.repeat(9), `${'987654321'.repeat(7)}000`];
  const digits = String(BigInt(left) * BigInt(right));
  const product = compile(model, '').evaluate(`-0.${left} * ${right}`);
  expect(product).toBe(`-${digits.slice(0, -81)}.${digits.slice(-81).replace(/0+$/, '')}`);
});

test.each([
  [{ step: 5 }, "did you mean 'steps'?"],
  [{ steps: 0 }, 'limits.steps must be a positive whole number'],
  [{ nesting: '9' }, 'limits.nesting must be a positive whole number'],
])('the limits %j are refused', (limits, message) => {
  expect(() => compile(model, '', { limits })).toThrow(message);
});
