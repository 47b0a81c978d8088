import { describe, expect, test } from 'vitest';
import { stemOf } from '../../src/enforce/names.js';
import { compile, defineModel, ValidationError } from '../../src/index.js';
import { type EnforcementReport, enforce, enforcementStatus, introspect, removeEnforcement } from '../../src/sql.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { ALL, BREAKING, CLASSES, objectsIn, openShop, RULES, refusedIn, rulesOf } from './shop.js';

const NAMES = Object.keys(RULES);

const steps = ({ rules }: EnforcementReport) => rules.map(({ name, state, action }) => `${name} ${state} ${action}`);

describe.each(DIALECTS_AT_HAND)('the life cycle on %s', (dialect) => {
  test('installs, does nothing the second time, and removes all that it made', async () => {
    const shop = await openShop(dialect);
    await shop.execute('CREATE INDEX mine ON item (price); CREATE TABLE ocl_check_mine (id integer PRIMARY KEY)');
    const [before, rows] = [await objectsIn(shop, dialect), await shop.query('SELECT * FROM item ORDER BY id')];

    expect((await enforce(ALL, shop.url)).rules.map(({ action }) => action)).toEqual(NAMES.map(() => 'install'));
    expect(await refusedIn(shop)).toEqual(NAMES);
    expect((await enforce(ALL, shop.url)).rules.map(({ state }) => state)).toEqual(NAMES.map(() => 'current'));
    expect((await enforcementStatus(ALL, shop.url)).ok).toBe(true);

    await removeEnforcement('all', shop.url);
    expect(await refusedIn(shop)).toEqual([]);
    expect(await objectsIn(shop, dialect)).toEqual(before);
    expect(await shop.query('SELECT * FROM item ORDER BY id')).toEqual(rows);
  });

  test('leaves the inferred model, and so the other rules, as they were', async () => {
    const shop = await openShop(dialect);
    await shop.execute('DELETE FROM item WHERE id = 2');
    const before = JSON.stringify(await introspect(shop.url));
    const text = `context Item unique Alone: shelf unique Price: price ${RULES.Few} ${RULES.Code} unique P: shelf.room, price`;
    await enforce(compile(await introspect(shop.url), text), shop.url);
    expect(JSON.stringify(await introspect(shop.url))).toBe(before);
    expect((await enforcementStatus(compile(await introspect(shop.url), text), shop.url)).ok).toBe(true);
  });

  test('installs nothing over violations, or in a dry run', async () => {
    const shop = await openShop(dialect);
    const before = await objectsIn(shop, dialect);
    expect((await enforce(ALL, shop.url, { dryRun: true })).statements?.join()).toContain('CREATE TRIGGER');
    await shop.execute(BREAKING.Few);
    const error = await enforce(ALL, shop.url).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ValidationError);
    expect(error.violations).toMatchObject([{ rule: 'Shelf::Few', id: 1 }]);
    expect(await objectsIn(shop, dialect)).toEqual(before);
  });

  test('replaces a changed rule, and keeps the old one if the rows break the new', async () => {
    const shop = await openShop(dialect);
    await enforce(ALL, shop.url);
    const withLimit = (limit: string) => rulesOf(...Object.values({ ...RULES, Few: RULES.Few.replace('2', limit) }));
    await expect(enforce(withLimit('1'), shop.url)).rejects.toThrow(ValidationError);
    expect(await refusedIn(shop)).toEqual(NAMES);
    expect((await enforcementStatus(withLimit('3'), shop.url)).ok).toBe(false);
    expect(steps(await enforce(withLimit('3'), shop.url))).toContain('Shelf::Few changed replace');
    expect(await refusedIn(shop)).toEqual(['Priced', 'Slot', 'Code']);
  });

  test('takes another value of a parameter for a change', async () => {
    const shop = await openShop(dialect);
    const parameters = { least: 'Integer' };
    const rules = compile(defineModel({ classes: CLASSES }), 'context Item inv P: price >= least', { parameters });
    await enforce(rules, shop.url, { parameters: { least: 1 } });
    expect(await refusedIn(shop)).toEqual(['Priced']);
    expect(steps(await enforce(rules, shop.url, { parameters: { least: 0 } }))).toEqual(['Item::P changed replace']);
    expect(await refusedIn(shop)).toEqual([]);
  });

  test('drops other rules only when told to, or when they become warnings', async () => {
    const shop = await openShop(dialect);
    await enforce(ALL, shop.url);
    const fewer = rulesOf(RULES.Priced, RULES.Slot, RULES.Code.replace('unique', '@warning unique'));
    expect(steps(await enforce(fewer, shop.url)).slice(2)).toEqual([
      'Item::Code extra remove',
      'Shelf::Few extra none',
    ]);
    expect(await refusedIn(shop)).toEqual(['Priced', 'Slot', 'Few']);
    expect((await enforcementStatus(fewer, shop.url)).ok).toBe(false);
    await enforce(fewer, shop.url, { prune: true });
    await removeEnforcement(rulesOf(RULES.Slot), shop.url);
    expect(await refusedIn(shop)).toEqual(['Priced']);
  });

  test('sees a dropped or altered object, and mends it', async () => {
    const shop = await openShop(dialect);
    await enforce(ALL, shop.url);
    const [[listed] = []] = await shop.query("SELECT objects FROM ocl_check_rules WHERE name = 'Item::Code'");
    const trigger = JSON.parse(listed ?? '').find(({ kind }) => kind === 'trigger');
    const index = stemOf('Item::Slot');
    await shop.execute(`DROP TRIGGER ${trigger.name}${dialect === 'postgres' ? ` ON ${trigger.table.name}` : ''}`);
    await shop.execute(
      dialect === 'mysql'
        ? `ALTER TABLE item DROP INDEX ${index}, ADD INDEX ${index} (shelf_id, slot)`
        : `DROP INDEX ${index}; CREATE INDEX ${index} ON item (shelf_id, slot)`,
    );
    expect((await enforcementStatus(ALL, shop.url)).rules.filter(({ state }) => state !== 'current')).toMatchObject([
      { name: 'Item::Slot', state: 'damaged', detail: 'an object was altered' },
      { name: 'Item::Code', state: 'damaged', detail: `the trigger ${trigger.name} is gone` },
    ]);
    await enforce(ALL, shop.url);
    expect(await refusedIn(shop)).toEqual(NAMES);
    expect((await enforcementStatus(ALL, shop.url)).ok).toBe(true);
  });

  test('removes rules from a table that was renamed or dropped', async () => {
    const shop = await openShop(dialect);
    await enforce(ALL, shop.url);
    await shop.execute('ALTER TABLE shelf RENAME TO rack; DROP TABLE item');
    await removeEnforcement('all', shop.url);
    expect((await objectsIn(shop, dialect)).join()).not.toContain('ocl_check');
  });

  test('refuses what is unsupported unless it may skip it', async () => {
    const shop = await openShop(dialect);
    const rules = rulesOf(RULES.Priced, 'context Item inv Recent: price < Date.today().year()');
    await expect(enforce(rules, shop.url)).rejects.toThrow('Item::Recent');
    expect(await refusedIn(shop)).toEqual([]);
    expect(steps(await enforce(rules, shop.url, { skipUnsupported: true }))).toContain('Item::Recent unsupported none');
    expect(await refusedIn(shop)).toEqual(['Priced']);
  });

  test('keeps apart names that are long, or alike but for case or script', async () => {
    const shop = await openShop(dialect);
    const long = 'VeryLong'.repeat(120);
    const names = [`${long}A`, `${long}B`, 'Same', 'same', "_'価格'", "_'値段'", "_'a\"b`; --'"];
    const rules = rulesOf(
      ...names.map((name, index) => `context Item unique ${name}: shelf.room, code, price + ${index}`),
    );
    await enforce(rules, shop.url);
    expect((await enforcementStatus(rules, shop.url)).rules.map(({ state }) => state)).toEqual(
      names.map(() => 'current'),
    );
    await removeEnforcement(rules, shop.url);
    expect((await objectsIn(shop, dialect)).join()).not.toContain('ocl_check');
  });

  test('enforces uniqueness that ignores the case of ASCII letters', async () => {
    const shop = await openShop(dialect);
    await enforce(rulesOf('context Item unique Code: shelf, code.toAsciiLowerCase()'), shop.url);
    await shop.execute("INSERT INTO item VALUES (7, 'Ä', 7, 1, 1), (8, 'ä', 8, 1, 1)");
    await expect(shop.execute("INSERT INTO item VALUES (9, 'b', 9, 1, 1)")).rejects.toThrow();
  });

  test('leaves alone an object that it did not record, and a registry of a newer format', async () => {
    const shop = await openShop(dialect);
    await shop.execute(`CREATE INDEX ${stemOf('Item::Slot')} ON item (price)`);
    await expect(enforce(ALL, shop.url)).rejects.toThrow('already exists, but ocl_check_rules does not list it');
    await enforce(rulesOf(RULES.Priced), shop.url);
    await shop.execute('UPDATE ocl_check_rules SET format_version = 2');
    await expect(enforce(ALL, shop.url)).rejects.toThrow('format version 2');
    await expect(removeEnforcement('all', shop.url)).rejects.toThrow('format version 2');
    expect(await refusedIn(shop)).toEqual(['Priced']);
  });

  test('names the indexes that are missing, as statements that run', async () => {
    const shop = await openShop(dialect);
    const rules = rulesOf(RULES.Code, RULES.Few);
    const { missingIndexes } = await enforce(rules, shop.url);
    expect(missingIndexes).not.toEqual([]);
    for (const statement of missingIndexes) await shop.execute(statement);
    expect(await enforcementStatus(rules, shop.url)).toMatchObject({ ok: true, missingIndexes: [] });
  });
});
