import { readFileSync } from 'node:fs';
import { ValidationError } from 'ocl-check';
import { guard } from 'ocl-check/sequelize';
import { DataTypes, Sequelize } from 'sequelize';
import { startServer } from '../postgres-server.mjs';

const server = await startServer();
const sequelize = new Sequelize(server.url, { logging: false });

const money = () => ({ type: DataTypes.DECIMAL(10, 2), allowNull: false });
const Invoice = sequelize.define('Invoice', { total: money() });
const Line = sequelize.define('Line', { amount: money() }, { indexes: [{ fields: ['InvoiceId'] }] });
Invoice.hasMany(Line, { as: 'lines' });

async function attempt(what, write) {
  try {
    await write();
    console.log(`Accepted: ${what}`);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    console.log(`Refused: ${what}`);
    for (const { rule, message } of error.violations) console.log(`  ${rule}: ${message}`);
  }
}

try {
  await sequelize.sync();
  await guard(sequelize, readFileSync(new URL('rules.ocl', import.meta.url), 'utf8'));

  const create = (total, amounts) =>
    Invoice.create({ total, lines: amounts.map((amount) => ({ amount })) }, { include: 'lines' });
  await attempt('an invoice of 0.30, for 0.10 and 0.20', () => create(0.3, [0.1, 0.2]));
  await attempt('an invoice of 50, for 20 and 20', () => create(50, [20, 20]));
  await attempt('deleting a line', () => Line.destroy({ where: { amount: 0.1 } }));
  await attempt('deleting a line and lowering the total', () =>
    sequelize.transaction(async (transaction) => {
      await Line.destroy({ where: { amount: 0.1 }, transaction });
      await Invoice.decrement({ total: 0.1 }, { where: { id: 1 }, transaction });
    }),
  );
  console.log(`Stored: ${await Invoice.count()} invoice, ${await Line.count()} line`);
} finally {
  await sequelize.close();
  await server.stop();
}
