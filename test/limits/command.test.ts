import { expect, test } from 'vitest';
import { runCli, SHOP } from '../cli/run-cli.js';

const run = (args: string[], rules = '', input = '') =>
  runCli(args, { 'shop.json': SHOP, 'rules.ocl': `context Item ${rules}` }, input, ['--max-old-space-size=512']);

const check = (rules: string, ...options: string[]) => run(['shop.json', 'rules.ocl', ...options], rules);

const terms = (count: number, term: (index: number) => string, operator: string) =>
  Array.from({ length: count }, (_, index) => term(index)).join(` ${operator} `);

test.each([
  ['--max-nesting', `inv: ${'('.repeat(50_000)}true${')'.repeat(50_000)}`],
  ['--max-recursion-depth', 'def: up(n : Integer) : Integer = up(n + 1) inv: up(1) > 0'],
  ['--max-collection-size', 'inv: Sequence{1..10000000000}->includes(id)'],
  ['--max-collection-size', 'inv: Sequence{1..100000}->collect(Sequence{1..100000})->last() = id'],
  ['--max-string-size', 'inv: Sequence{1..99}->iterate(i; s : String = name | s + s).size() > 0'],
  ['--max-digits', 'inv: Sequence{1..99}->iterate(i; n : Decimal = price | n * n) > 0'],
  [
    '--max-old-space-size',
    `inv: let s = Sequence{1..20}->iterate(i; s : String = name | s + s)
          in Sequence{1..9999}->collect(i | (s + i.toString()).toUpperCase())->last() = name`,
  ],
])('a runaway rule ends with a message that names %s', (option, rules) => {
  const { status, stdout, stderr } = check(rules);
  expect(stderr).toMatch(new RegExp(`rules.ocl:1:\\d+: error: limit exceeded: .*${option}`));
  expect([status, stdout]).toEqual([2, '']);
});

test('a limit can be raised, and past what JavaScript allows the answer is still a message', () => {
  const sum = (count: number) => `inv: ${terms(count, () => 'id', '+')} > 0`;
  expect(check(sum(250)).stderr).toContain('--max-nesting');
  expect(check(sum(250), '--max-nesting', '0.3k').status).toBe(0);
  expect(check(sum(30_000), '--max-nesting', 'none')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('limit exceeded'),
  });
});

test('an or of 5,000 terms is checked and explained', () => {
  const { status, stdout } = check(
    `inv Known: ${terms(5000, (index) => `id = ${index + 2}`, 'or')}`,
    '--format',
    'json',
  );
  expect([status, JSON.parse(stdout).violations.map(({ id }) => id)]).toEqual([1, [1]]);
});

test('the budget is for a whole check, and for each line of a console', () => {
  const work = 'Sequence{1..1000}->forAll(n | n > 0)';
  expect(
    check(
      terms(9, (index) => `inv: id > 0 and ${work.replace('0)', `-${index})`)}`, ''),
      '--max-steps',
      '10k',
    ),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--max-steps'),
  });
  const lines = [work, work, 'Sequence{1..20000}->size()', work].join('\n');
  expect(run(['eval', '--max-steps', '10k'], '', lines).stdout).toMatch(
    /^true\ntrue\nerror: limit exceeded.*\ntrue\n$/,
  );
});
