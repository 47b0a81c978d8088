import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { invalid } from '../../src/index.js';
import { ITERATORS, OPERATIONS } from '../../src/stdlib/catalogue.js';
import { compileScenario, evaluatorFor } from '../properties/support.js';
import { expressionScenarios, ruleScenarios, runs, scenarios } from './index.js';
import { FEATURES } from './options.js';
import { RULE_KINDS } from './rules.js';
import { spell } from './types.js';

/** Shares and coverage are claims about a sample, so its size and seed stay as they are. */
const sampleOf = <Value>(arbitrary: fc.Arbitrary<Value>, numRuns: number) => fc.sample(arbitrary, { numRuns, seed: 1 });

const shareOf = <Item>(items: Item[], accepts: (item: Item) => boolean) => items.filter(accepts).length / items.length;

describe('what is generated is well formed', () => {
  test('an expression has the type that was asked for', () => {
    const typed = scenarios((draw) => {
      const type = draw.type(draw.choices.pick(['Boolean', 'Any']));
      return { type, expression: draw.expression(type) };
    });
    fc.assert(
      fc.property(typed, (scenario) => {
        const { context, type, expression } = scenario;
        const text = `context ${context} def: generated : ${spell(type)} = ${expression}`;
        expect(() => compileScenario(scenario, text)).not.toThrow();
      }),
      runs(600),
    );
  });

  test('a rule compiles, and the data has no fault of structure', () => {
    fc.assert(
      fc.property(ruleScenarios(), (scenario) => {
        const { violations } = compileScenario(scenario, scenario.rule.text).check(scenario.objects, {
          structure: 'all',
        });
        expect(violations.filter(({ outcome }) => outcome === 'structure')).toEqual([]);
      }),
      runs(300),
    );
  });
});

describe('what is generated is varied', () => {
  test('it uses every operation and iterator of the standard library', () => {
    const batches = scenarios((draw) => ({ texts: Array.from({ length: 20 }, () => draw.expression('Any')) }));
    const text = sampleOf(batches, 400)
      .flatMap(({ texts }) => texts)
      .join('\n');
    const spellings = [
      ...OPERATIONS.map(({ name, notation }) => {
        const forms = {
          dot: `.${name}(`,
          arrow: `->${name}(`,
          infix: ` ${name} `,
          prefix: `(${name}`,
          function: `${name}(`,
        };
        return forms[notation];
      }),
      ...[...ITERATORS.keys(), 'iterate'].map((name) => `->${name}(`),
    ];
    expect(spellings.filter((spelling) => !text.includes(spelling))).toEqual([]);
  });

  test('Boolean expressions take all four values, and mostly true or false', () => {
    const values = sampleOf(expressionScenarios('Boolean'), 400).flatMap((each) => evaluatorFor(each)(each.expression));
    const share = (wanted: unknown) => shareOf(values, (value) => value === wanted);
    expect(share(true)).toBeGreaterThan(0.25);
    expect(share(false)).toBeGreaterThan(0.25);
    expect(share(invalid)).toBeGreaterThan(0.05);
    expect(share(invalid)).toBeLessThan(0.3);
    expect(share(null)).toBeGreaterThan(0.005);
  });

  test.each(RULE_KINDS)('%s rules both hold and fail', (kind) => {
    const holds = shareOf(
      sampleOf(ruleScenarios([kind]), 100),
      (each) => compileScenario(each, each.rule.text).check(each.objects).ok,
    );
    expect(holds).toBeGreaterThan(0.15);
    expect(holds).toBeLessThan(0.85);
  });
});

describe('options', () => {
  test('without leaves out features and words', () => {
    const words = ['iterate', 'closure', 'Real', 'Tuple', 'def', 'toLowerCase', 'allInstances'];
    fc.assert(
      fc.property(
        ruleScenarios(['inv', 'unique', 'distinct', 'disjoint'], { without: [...FEATURES, ...words] }),
        (scenario) => {
          // A cycle or a bigint would make this throw.
          const text = JSON.stringify([scenario.definition, scenario.objects, scenario.helpers, scenario.rule.text]);
          expect(text).not.toMatch(new RegExp(`\\b(${words.join('|')}|extends|through|position|\\d{16})\\b`));
          expect(compileScenario(scenario, scenario.rule.text).rules).toHaveLength(1);
        },
      ),
      runs(200),
    );
  });

  test('a misspelt word is refused', () => {
    expect(() => sampleOf(ruleScenarios(['inv'], { without: ['iterat'] }), 1)).toThrow("'iterat' is neither");
  });

  test('faults mostly break the structure', () => {
    const isBroken = (scenario) => !compileScenario(scenario).check(scenario.objects, { structure: 'all' }).ok;
    expect(
      shareOf(
        sampleOf(
          scenarios(() => ({}), { faults: true }),
          100,
        ),
        isBroken,
      ),
    ).toBeGreaterThan(0.5);
  });
});

test('a failure shrinks to a small scenario', () => {
  const neverSorts = fc.property(expressionScenarios(), ({ expression }) => !expression.includes('sortedBy'));
  const [smallest] = fc.check(neverSorts, { numRuns: 1000, seed: 1 }).counterexample ?? [];
  expect(smallest.expression.length).toBeLessThan(120);
  expect(smallest.rows.length).toBeLessThan(4);
});
