import { describe, expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { Interpreter } from '../../src/memory/engine.js';
import { Generator } from '../../src/memory/generate/generator.js';
import { Planner } from '../../src/plan/planner.js';
import { CompiledRules } from '../../src/rules/rule-set.js';

const model = {
  classes: {
    Shelf: { properties: { id: 'Integer', room: 'Integer' } },
    Item: {
      properties: {
        id: 'Integer',
        code: 'Integer?',
        live: 'Boolean',
        shelf: { type: 'Shelf', opposite: 'items' },
        next: { type: 'Item?', opposite: 'previous' },
      },
    },
  },
};

/** Work is counted in reads of the objects' properties, which a busy machine can't change. */
function run(engine, rule, size, codeOf) {
  let reads = 0;
  const counted = (object) =>
    new Proxy(object, {
      get(target, key) {
        reads++;
        return target[key];
      },
    });
  const Shelf = [1, 2].map((id) => counted({ id, room: 1 }));
  const Item = Array.from({ length: size }, (_, id) =>
    counted({
      id,
      code: codeOf(id),
      live: true,
      shelf: 1 + (id % 2),
      next: id > 0 ? id - 1 : codeOf(1) === 1 ? null : size - 1,
    }),
  );
  const { program } = CompiledRules.of(
    compile(model, `context Item def: clashes(o : Item) : Boolean = o.code = code inv: ${rule}`),
  );
  const { violations } = new CompiledRules(program, [], engine).check({ Shelf, Item });
  return { reads, verdicts: violations.map(({ id, outcome }) => `${id} ${outcome}`).sort() };
}

const ALL = 'Item.allInstances()';

const SPELLINGS = [
  `${ALL}->forAll(a, b | a <> b implies a.code <> b.code)`,
  `${ALL}->forAll(a, b | b.code = a.code implies b = a)`,
  `${ALL}->forAll(a, b | a = b or not (a.code = b.code and a.shelf.room = b.shelf.room))`,
  `${ALL}->forAll(a, b | a.id <> b.id implies a.code <> b.code)`,
  `${ALL}->forAll(a, b | a.id < b.id implies a.code <> b.code) or false`,
  `${ALL}->forAll(a, b | a <> b and a.live and b.live implies a.code <> b.code)`,
  `${ALL}->forAll(a | ${ALL}->forAll(b | a <> b implies a.code <> b.code))`,
  `not ${ALL}->exists(a, b | a <> b and a.code = b.code)`,
  `${ALL}->isUnique(code)`,
  `${ALL}.code->asSet()->size() = ${ALL}->size()`,
  `${ALL}->forAll(o | o <> self implies o.code <> code)`,
  `${ALL}->excluding(self)->forAll(o | o.code <> code)`,
  `(${ALL} - Set{self})->forAll(o | o.code <> code)`,
  `${ALL}->excluding(self).code->excludes(code)`,
  `not ${ALL}->exists(o | o <> self and self.clashes(o))`,
  `${ALL}->one(o | o.code = code)`,
  `${ALL}->select(o | code = o.code)->size() = 1`,
  `${ALL}->select(o | o.code = code and o.live)->size() <= 3`,
  `${ALL}->select(o | o.code = code and o <> self)->isEmpty()`,
  `${ALL}->select(o | o.code = code and o <> self)->size() < 3`,
  `live and ${ALL}->select(o | o.code = code and o <> self)->isEmpty()`,
  `${ALL}->reject(o | o.code <> code or o.shelf <> shelf)->size() < 3`,
  `${ALL}->exists(o | o.code = id)`,
  `${ALL}->excluding(self)->exists(o | o.code = id)`,
  `${ALL}.code->includes(id)`,
  `${ALL}.code->max() >= id`,
  'shelf.items->forAll(o | o <> self implies o.code <> code)',
  'shelf.items->size() < 10',
  'shelf.items->isUnique(code)',
  'shelf.items.code->sum() > 0',
  'shelf.items->forAll(a, b | a <> b implies a.code <> b.code)',
  'next->closure(next)->excludes(self)',
  'previous->closure(previous)->excludes(self)',
];

describe.each([
  ['the planned interpreter', () => new Interpreter(new Planner())],
  ['generated code', () => new Generator(new Planner())],
])('%s', (_name, engine) => {
  describe.each([
    ['all differ', (id) => id],
    ['all are the same', () => 0],
  ])('when codes %s', (_data, codeOf) => {
    test.each(SPELLINGS)('%s takes linear work', (rule) => {
      const [small, large] = [100, 400].map((size) => run(engine(), rule, size, codeOf));
      expect(large.reads / small.reads).toBeLessThan(5);
      expect(small.verdicts).toEqual(run(new Interpreter(), rule, 100, codeOf).verdicts);
    });
  });

  test.each(SPELLINGS)('%s keeps its meaning among null and bad codes', (rule) => {
    const codeOf = (id) => (id % 11 === 0 ? null : id % 29 === 0 ? 'bad' : id % 40);
    const ofRule = ({ verdicts }) => verdicts.filter((verdict) => !verdict.endsWith('structure'));
    expect(ofRule(run(engine(), rule, 60, codeOf))).toEqual(ofRule(run(new Interpreter(), rule, 60, codeOf)));
  });
});

test('without the planner the same measure grows quadratically', () => {
  const [small, large] = [100, 400].map((size) => run(new Interpreter(), SPELLINGS[0], size, (id) => id));
  expect(large.reads / small.reads).toBeGreaterThan(12);
});
