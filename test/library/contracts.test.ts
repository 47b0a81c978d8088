import { expect, test, vi } from 'vitest';
import { compile, ValidationError } from '../../src/index.js';
import { refusalOf, violationsOf } from './support.js';

const rules = compile(
  {
    classes: {
      Account: { properties: { id: 'Integer', balance: 'Decimal', entries: 'Sequence(Entry)', backup: 'Account?' } },
      Savings: { extends: 'Account', properties: {} },
      Entry: { properties: { amount: 'Decimal' } },
    },
  },
  `context Account::withdraw(amount : Decimal) : Decimal
     pre Covered('only ' + balance.toString() + ' is left'): amount <= balance
     post Debited: balance = balance@pre - amount
     post Returned: result = balance
   context Savings::withdraw(amount : Decimal) : Decimal
     pre Small: amount <= 5
   context Account::record() : Entry
     post Fresh: result.oclIsNew() and not self.oclIsNew()
     post Appended: entries = entries@pre->append(result)
   context Account::transfer(to : Account, amount : Decimal)
     post Credited: to.balance = to.balance@pre + amount
   context Account::switchBackup()
     post: backup@pre.balance = 0 and backup@pre.balance@pre = backup.balance`,
);

const open = (id = 1) => ({ id, balance: 10, entries: [{ amount: 10 }] });
const broken = (call: () => unknown) => violationsOf(call).map(({ rule }) => rule);
const withdraw = <Result>(account: object, amount: unknown, call: () => Result) =>
  rules.checkCall('Account::withdraw', account, call, { arguments: [amount] });

test('a call that keeps its contract gives its result', () => {
  const account = open();
  expect(withdraw(account, 4, () => (account.balance -= 4))).toBe(6);
});

test('a broken precondition keeps the call from running', () => {
  const call = vi.fn();
  expect(violationsOf(() => withdraw(open(), 11, call))).toMatchObject([
    { rule: 'Account::withdraw::Covered', class: 'Account', id: 1, message: 'only 10 is left' },
  ]);
  expect(call).not.toHaveBeenCalled();
});

test('a broken postcondition shows the earlier value', () => {
  expect(violationsOf(() => withdraw(open(), 4, () => 10))).toMatchObject([
    { rule: 'Account::withdraw::Debited', reason: expect.stringContaining('balance@pre is 10') },
  ]);
});

test("a subclass's conditions are added to those it inherits", () => {
  expect(broken(() => withdraw({ ...open(), $type: 'Savings' }, 11, () => 0))).toEqual([
    'Account::withdraw::Covered',
    'Savings::withdraw::Small',
  ]);
});

test('@pre keeps a collection that is changed in place, and oclIsNew knows what the call made', () => {
  const account = open();
  const append = (entry: { amount: number }) => () => {
    account.entries.push(entry);
    return entry;
  };
  expect(rules.checkCall('Account::record', account, append({ amount: 1 }))).toEqual({ amount: 1 });
  expect(broken(() => rules.checkCall('Account::record', account, append(account.entries[0])))).toEqual([
    'Account::record::Fresh',
  ]);
});

test('@pre reaches an object that is an argument', () => {
  const to = open(2);
  const transfer = (credit: number) => () =>
    rules.checkCall('Account::transfer', open(), () => (to.balance += credit), { arguments: [to, 3] });
  expect(transfer(3)()).toBe(13);
  expect(broken(transfer(2))).toEqual(['Account::transfer::Credited']);
});

test('@pre applies to one step of a path', () => {
  const old = open(2);
  const account = { ...open(), backup: old };
  const call = () => {
    account.backup = open(3);
    old.balance = 0;
    return 'done';
  };
  expect(rules.checkCall('Account::switchBackup', account, call)).toBe('done');
});

test('a promise is awaited before the postconditions', async () => {
  const account = open();
  const later = (debit: number) => async () => {
    await Promise.resolve();
    account.balance -= debit;
    return account.balance;
  };
  await expect(withdraw(account, 4, later(4))).resolves.toBe(6);
  await expect(withdraw(account, 4, later(1))).rejects.toThrow(ValidationError);
});

test("the call's own error passes through", async () => {
  const failure = new Error('offline');
  expect(() =>
    withdraw(open(), 1, () => {
      throw failure;
    }),
  ).toThrow(failure);
  await expect(withdraw(open(), 1, () => Promise.reject(failure))).rejects.toBe(failure);
});

test('an iterator in among serves both states', () => {
  const counting = compile(
    { classes: { Row: { properties: {} } } },
    'context Row::touch() post: Row.allInstances()->size() = 2',
  );
  expect(counting.checkCall('Row::touch', {}, () => 1, { among: { Row: [{}].values() } })).toBe(1);
});

test.each([
  ['Account::withdrew', [1], "did you mean 'Account::withdraw'?"],
  ['withdraw', [1], 'Class::operation'],
  ['Account::withdraw', [], 'pass { arguments: [amount] }'],
  ['Account::withdraw', ['much'], "argument 'amount' is 'much', but must be a number"],
  ['Account::transfer', [open(2), 'much'], "argument 'amount' is 'much', but must be a number"],
])('%s with %j is refused before the call', (operation, given, words) => {
  const call = vi.fn();
  expect(refusalOf(() => rules.checkCall(operation, open(), call, { arguments: given }))).toContain(words);
  expect(call).not.toHaveBeenCalled();
});
