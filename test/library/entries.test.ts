import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { PROJECT } from '../cli/run-cli.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { RULES, shopIn } from '../databases/shop.js';

const LOADERS = { module: 'await import', commonjs: 'require' };

describe.each(DIALECTS_AT_HAND)('the built entries on %s', (dialect) => {
  const shop = shopIn(dialect);

  test.each(Object.entries(LOADERS))('share their classes, as %s', (type, load) => {
    const program = `(async () => {
      const [{ compile, OclError }, sql] = [${load}('ocl-check'), ${load}('ocl-check/sql')];
      const [url, text] = process.argv.slice(1);
      const rules = compile(await sql.introspect(url), text + " inv Upper: name.toUpperCase().matches('[A-Z]+')");
      const { violations } = await sql.audit(rules, url, { timeout: 60000 });
      const isOurs = await sql.audit(rules, 'nonsense').catch((error) => error instanceof OclError);
      console.log(violations.length, isOurs, Object.keys(sql).sort().join());
    })()`;
    const args = [`--input-type=${type}`, '--eval', program, shop().url, RULES];
    expect(spawnSync(process.execPath, args, { cwd: PROJECT, encoding: 'utf8' })).toMatchObject({
      stderr: '',
      stdout:
        '5 true audit,enforce,enforcementMigration,enforcementStatus,findDuplicateRows,introspect,predicate,removeEnforcement,retryTransaction,sessionSetup,toValidationError,violationQueries\n',
    });
  });
});
