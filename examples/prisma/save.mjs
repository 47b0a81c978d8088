import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import { ValidationError } from 'ocl-check';
import { guard } from 'ocl-check/prisma';
import { createDatabase, generateClient } from './set-up.mjs';

const schema = fileURLToPath(new URL('schema.prisma', import.meta.url));
const rules = readFileSync(new URL('rules.ocl', import.meta.url), 'utf8');

const url = createDatabase();
generateClient(schema);
const { PrismaClient } = await import('./generated/index.js');

const { adapter } = await guard(new PrismaBetterSqlite3({ url }), rules, { schema });
const prisma = new PrismaClient({ adapter });

async function attempt(title, save) {
  try {
    await save();
    console.log(`${title}: accepted`);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    console.log(`${title}: refused by ${error.message}`);
  }
}

const players = [
  { name: 'Keeper', shirt: 1, isCaptain: true },
  { name: 'Striker', shirt: 9 },
];
const setCaptain = (id, isCaptain) => prisma.player.update({ where: { id }, data: { isCaptain } });

await attempt('A team with its players', () =>
  prisma.team.create({ data: { name: 'Reds', players: { create: players } } }),
);
await attempt('A second captain', () => setCaptain(2, true));
await attempt('A change of captain', () => prisma.$transaction([setCaptain(2, true), setCaptain(1, false)]));

await prisma.$disconnect();
