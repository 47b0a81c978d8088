import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { defineModel } from '../../src/index.js';
import { isPrismaSchema, readPrismaModel } from '../../src/input/prisma/index.js';
import { folderWith, PROJECT, runCli } from '../cli/run-cli.js';
import { scratchDatabase } from '../databases/index.js';

const SOURCE = 'datasource db {\n  provider = "postgresql"\n}\n';

function modelIn(text: string) {
  const model = readPrismaModel(join(folderWith({ 'schema.prisma': SOURCE + text }), 'schema.prisma'));
  return defineModel(model).toJSON();
}

describe('a schema with every kind of mapping', () => {
  const { classes, enums } = defineModel(readPrismaModel(join(PROJECT, 'test/orm/prisma/mapping.prisma'))).toJSON();

  test('keeps the names that the client has, and says where each is stored', () => {
    expect(enums).toEqual({ Role: { WRITER: 'w', EDITOR: 'e' } });
    expect(classes.Person).toMatchObject({
      table: 'persons',
      schema: 'people',
      properties: {
        id: { type: 'Integer', column: 'person_no' },
        role: 'Role',
        boss: { type: 'Person?', column: 'bossId', opposite: 'staff' },
        bossId: { type: 'Integer?', column: 'bossId' },
        badge: { type: 'Badge?', opposite: 'owner' },
      },
    });
  });

  test('has an id from a primary key or else a unique one, and a view may have none', () => {
    expect([classes.Edition.id, classes.Badge.id, classes.Stock.id]).toEqual([['bookId', 'number'], 'code', []]);
  });

  test('has foreign keys in the order of the id, or to other columns', () => {
    expect(classes.Copy.properties.edition).toMatchObject({ column: ['bookId', 'editionNumber'] });
    expect(classes.Badge.properties.owner).toMatchObject({ column: 'email', references: 'mail' });
  });

  test('has no class for an implicit link table', () => {
    expect(Object.keys(classes)).toEqual(['Person', 'Badge', 'Book', 'Edition', 'Copy', 'Stock']);
    expect(classes.Book.properties.authors).toMatchObject({
      through: { table: '_BookToPerson', schema: 'press', from: 'A', to: 'B' },
    });
  });
});

test('native types narrow a type, or rule it out', () => {
  const types = {
    'Float?': 'Real?',
    BigInt: 'Integer',
    Decimal: 'Decimal',
    'Decimal @db.Decimal(8, 2)': 'Decimal(8,2)',
    'Decimal @db.Money': 'Unsupported',
    'DateTime @db.Timestamptz(3)': 'DateTime',
    'DateTime @db.Date': 'Date',
    'DateTime @db.Time': 'Unsupported',
    'String @db.Uuid': 'String',
    'String @db.Inet': 'Unsupported',
    'Int[]': 'Sequence(Integer)',
    'Json[]': 'Unsupported?',
    Bytes: 'Unsupported',
  };
  const fields = Object.keys(types).map((type, index) => `${'x'.repeat(index + 1)} ${type}\n`);
  const { properties } = modelIn(`model A {\nid Int @id\n${fields.join('')}}`).classes.A;
  expect(Object.values(properties).slice(1)).toEqual(Object.values(types));
});

test("a model may have a built-in type's name", () => {
  const { properties } = modelIn('model Date {\nid Int @id\nday DateTime @db.Date\n}').classes.Date;
  expect(properties.day).toBe('ocl::Date');
});

test('what Prisma ignores is left out', () => {
  const { classes } = modelIn(`
    model A {
      id Int @id
      old Int? @ignore
      shape Unsupported("circle")?
      bs B[] @ignore
    }
    model B {
      a A @relation(fields: [aId], references: [id])
      aId Int
      @@ignore
    }`);
  expect(classes).toEqual({ A: { table: 'A', properties: { id: 'Integer' } } });
});

describe('a schema in several files', () => {
  const FILES = {
    'schema.prisma': `${SOURCE}model A {\n  id Int @id\n  bs B[]\n}`,
    'models/b.prisma': 'model B {\n  id Int @id\n  as A[]\n}',
    'migrations/1/migration.sql': '',
    'generated/package.json': '{}',
    'generated/schema.prisma': SOURCE,
  };

  test('is read from its folder', () => {
    const folder = folderWith(FILES);
    expect(Object.keys(readPrismaModel(folder).classes).sort()).toEqual(['A', 'B']);
    expect([folder, join(folder, 'migrations')].map(isPrismaSchema)).toEqual([true, false]);
  });

  test('is pointed to when one file is named', () => {
    const folder = folderWith(FILES);
    expect(() => readPrismaModel(join(folder, 'schema.prisma'))).toThrow(`name their folder: ${folder}`);
  });
});

test("each of Prisma's complaints has its line", () => {
  const diagnostics = [
    { line: 5, column: 3, message: expect.stringMatching(/^Type "Itn" is neither/) },
    { line: 6, sourceLine: '  b Bee' },
  ];
  expect(() => modelIn('model A {\r\n  id Itn @id\r\n  b Bee\r\n}')).toThrow(
    expect.objectContaining({ diagnostics: diagnostics.map((each) => expect.objectContaining(each)) }),
  );
});

test('a schema without models, or a missing one, is an error', () => {
  expect(() => modelIn('')).toThrow('has no models');
  expect(() => readPrismaModel(join(folderWith({ 'schema.prisma': '' }), 'shema.prisma'))).toThrow('did you mean');
  expect(() => readPrismaModel(folderWith({}))).toThrow('there is no .prisma file');
});

describe('the command line', () => {
  const FILES = {
    'prisma/schema.prisma': `${SOURCE}enum Size {
        SMALL @map("s")
        LARGE @map("l")
      }
      model Box {
        id Int @id
        size Size
        parts Part[]
        @@map("boxes")
      }
      model Part {
        id Int @id
        box Box @relation(fields: [boxId], references: [id])
        boxId Int @map("box_no")
      }`,
    'rules.ocl': 'context Box inv Roomy: size = Size::SMALL implies parts->size() < 2',
    'rows.json': {
      Box: [1, 2].map((id) => ({ id, size: id === 1 ? 'SMALL' : 'LARGE' })),
      Part: [1, 1, 2, 2].map((boxId, id) => ({ id, boxId })),
    },
  };

  function found(model: string, ...source: string[]) {
    const { status, stdout } = runCli([model, 'rules.ocl', ...source, '--format', 'json'], FILES);
    return [status, JSON.parse(stdout).violations.map(({ rule, id }) => `${rule} ${id}`)];
  }

  test('checks rows as Prisma gives them', () => {
    expect(found('prisma/schema.prisma', '--data', 'rows.json')).toEqual([1, ['Box::Roomy 1']]);
  });

  test('audits a database, with a folder as the model', async () => {
    const database = await scratchDatabase('sqlite');
    onTestFinished(() => database.drop());
    await database.execute(`
      CREATE TABLE boxes (id INTEGER PRIMARY KEY, size TEXT); CREATE TABLE Part (id INTEGER PRIMARY KEY, box_no INTEGER);
      INSERT INTO boxes VALUES (1, 's'), (2, 'l'); INSERT INTO Part (box_no) VALUES (1), (1), (2), (2)`);
    expect(found('prisma', '--db', database.url)).toEqual([1, ['Box::Roomy 1']]);
  });

  test("says how to install Prisma's parser", () => {
    const cwd = folderWith({ ...FILES, 'package.json': { type: 'module' } });
    cpSync(join(PROJECT, 'dist'), join(cwd, 'dist'), { recursive: true });
    const options = { cwd, encoding: 'utf8', env: { ...process.env, NODE_PATH: '' } } as const;
    const { status, stderr } = spawnSync(
      process.execPath,
      ['dist/cli.js', 'lint', 'prisma/schema.prisma', 'rules.ocl'],
      options,
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining('npm install @prisma/get-dmmf')]);
  });
});
