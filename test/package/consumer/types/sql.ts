import type { Report, RuleSet, ValidationError } from 'ocl-check';
import { createGuard } from 'ocl-check/orm';
import { audit, toValidationError } from 'ocl-check/sql';
import { Pool } from 'pg';

export async function use(rules: RuleSet, error: unknown) {
  const pool = new Pool();
  const report: Report = await audit(rules, pool);
  const refusal: ValidationError | undefined = toValidationError(rules, error);
  // @ts-expect-error A number is no database.
  await audit(rules, 5);

  const send = (text: string, values: unknown[]) => pool.query(text, values);
  const guard = await createGuard(rules, { dialect: 'postgres', send });
  const { command } = await guard.connection(send).query('SELECT 1');
  // @ts-expect-error There is no such dialect.
  await createGuard(rules, { dialect: 'oracle', send });
  return { report, refusal, command };
}
