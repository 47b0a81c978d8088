import Big from 'big.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { defineModel, metamodelOf } from '../../src/model/define.js';
import { inferModel } from '../../src/model/inference/index.js';
import { nameTables } from '../../src/model/inference/name-tables.js';
import type { Reference, Table } from '../../src/model/inference/tables.js';
import { classOf, diagnosticsOf, namesOf, propertyOf } from './helpers.js';

const classesOf = (data: object) => inferModel(data).toJSON().classes;
const propertiesOf = (data: object, className: string) => classesOf(data)[className]?.properties;

test.each<[unknown[], string]>([
  [[1, 2n ** 70n], 'Integer'],
  [[1, 0.1, 1234567890.12, 0.000001], 'Decimal'],
  [[0.1, 0.1234567], 'Real'],
  [[1, Number.NaN], 'Real'],
  [[0.1234567, new Big('0.12345678901234567890123')], 'Decimal'],
  [[true, null], 'Boolean?'],
  [['a', undefined], 'String?'],
  [['2024-02-29'], 'Date'],
  [['2024-02-29', '2023-02-29'], 'String'],
  [['2024-02-29', '2024-03-01 10:00:00+02', new Date(0)], 'DateTime'],
  [['2024-03-01T25:00'], 'String'],
  [[null], 'OclVoid?'],
  [[1, 'one'], 'OclAny'],
  [[new Map(), new Uint8Array(1)], 'OclAny'],
  [[['a', null], null], 'Sequence(String?)'],
  [[[[1], [2.5]]], 'Sequence(Sequence(Decimal))'],
  [[new Set([1])], 'Set(Integer)'],
  [[[]], 'Sequence(OclVoid)'],
])('%o is %s', (values, type) => {
  expect(propertiesOf({ rows: values.map((value) => ({ value })) }, 'Row')).toEqual({ value: type });
});

describe('references', () => {
  test('ids, references and other ends are found in any spelling', () => {
    expect(classesOf({ Artist: [{ ArtistId: 1 }], albums: [{ id: 1, artist_id: 1 }, { id: 2 }] })).toEqual({
      Artist: { id: 'artistId', properties: { artistId: { type: 'Integer', key: 'ArtistId' }, albums: 'Set(Album)' } },
      Album: {
        properties: {
          id: 'Integer',
          artistId: { type: 'Integer?', key: 'artist_id' },
          artist: { type: 'Artist?', key: 'artist_id', opposite: 'albums' },
        },
      },
    });
  });

  test('lists of ids, and parents', () => {
    expect(propertiesOf({ tags: [{ id: 1 }], posts: [{ id: 1, tagIds: [1], parentId: null }] }, 'Post')).toMatchObject({
      tagIds: 'Sequence(Integer)',
      tags: { type: 'Sequence(Tag)', key: 'tagIds', opposite: 'posts' },
      parent: { type: 'Post?', key: 'parentId', opposite: 'posts' },
    });
  });

  test('a class with nothing but two references also gives a many-to-many', () => {
    const data = { playlists: [{ id: 1 }], tracks: [{ id: 1 }], entries: [{ playlist_id: 1, track_id: 1 }] };
    const model = metamodelOf(inferModel(data));
    const { link, opposite } = propertyOf(model, 'Track.playlists');
    expect([link?.class.name, link?.from.name, link?.to.name, opposite?.name]).toEqual([
      'Entry',
      'track',
      'playlist',
      'tracks',
    ]);
    expect(classOf(model, 'Entry').id).toEqual([]);
  });

  test('names that the data uses are left to it', () => {
    const data = { authors: [{ id: 1, books: 3 }], books: [{ author: 'Ada', authorId: 1 }] };
    expect(propertiesOf(data, 'Book')).toMatchObject({ author: 'String', authorRef: { opposite: 'booksByAuthorRef' } });
  });

  test('a reference that is given from both ends is one reference', () => {
    const model = metamodelOf(inferModel({ books: [{ id: 1, chapters: [{ bookId: 1 }] }] }));
    expect(propertyOf(model, 'Chapter.book').opposite).toBe(propertyOf(model, 'Book.chapters'));
  });

  test('an object that is nested beside its id is the reference', () => {
    expect(propertiesOf({ books: [{ authorId: 1, author: { id: 1 } }] }, 'Book')).toEqual({
      authorId: 'Integer',
      author: { type: 'Author', opposite: 'books' },
    });
  });
});

describe('objects', () => {
  test('nested ones join the listed class of their name, and ids may stand among them', () => {
    const classes = classesOf({
      tags: [{ id: 1 }],
      posts: [{ tags: [1, { id: 2, label: 'x' }], cover: { url: 'u' } }],
    });
    expect(classes.Tag?.properties).toEqual({ id: 'Integer', label: 'String?', posts: 'Set(Post)' });
    expect(classes.Cover?.properties).toEqual({ url: 'String' });
  });

  test('a listed object keeps its class wherever it is met, also in a frozen cycle', () => {
    const ada = { id: 1, works: [] as object[] };
    ada.works.push(Object.freeze({ id: 1, writer: Object.freeze(ada) }));
    const model = metamodelOf(inferModel({ authors: [ada], books: ada.works }));
    expect([...model.classes.keys()]).toEqual(['Author', 'Book']);
    expect(propertyOf(model, 'Book.writer').target?.name).toBe('Author');
  });

  test('getters are read, even those that throw or never run out', () => {
    class Point {
      x = 1;
      get mirrored() {
        return new Point();
      }
      get around() {
        return [new Point(), new Point()];
      }
      get unloaded() {
        throw new Error('not loaded');
      }
    }
    expect(inferModel([new Point()], { className: 'Point' }).toJSON().classes.Point?.properties).toMatchObject({
      x: 'Integer',
      mirrored: { type: 'Point' },
      around: { type: 'Sequence(Point)' },
      unloaded: 'OclVoid?',
    });
  });

  test('data may be deep, and an array may hold itself', () => {
    let node: object = { loop: [] };
    for (let depth = 0; depth < 100_000; depth++) node = { node };
    const loop: unknown[] = [];
    loop.push(loop, loop);
    expect(propertiesOf({ nodes: [node, { loop }] }, 'Node')).toMatchObject({
      node: { type: 'Node?' },
      loop: 'Sequence(OclAny)',
    });
  });

  test('a dictionary is no class', () => {
    const index = Object.fromEntries(Array.from({ length: 5000 }, (_, n) => [`key${n}`, { n }]));
    expect(classesOf({ books: [{ index }] })).toEqual({ Book: { properties: { index: 'OclAny' } } });
    expect(diagnosticsOf(() => inferModel({ index }))[0]?.message).toContain('more than 2000 different keys');
  });

  test('a bare array needs a class name', () => {
    expect(diagnosticsOf(() => inferModel([{}]))[0]?.message).toBe('the objects of a bare array need a class');
  });
});

test('keys that would share a name keep their own', () => {
  const row = JSON.parse('{ "first_name": "a", "firstName": "b", "__proto__": 1, "constructor": 2 }');
  const { properties } = classOf(metamodelOf(inferModel({ rows: [row] })), 'Row');
  expect(namesOf(properties.values())).toEqual(['first_name', 'firstName', 'proto', 'constructor']);
  expect([...properties.values()].map(({ key }) => key)).toEqual(Object.keys(row));
});

test('a class called Date leaves dates their type', () => {
  const model = metamodelOf(inferModel({ dates: [{ day: '2024-01-01' }] }).toJSON());
  expect(propertyOf(model, 'Date.day').type.kind).toBe('Date');
});

test('any data gives a model that reads every key and can be saved', () => {
  const key = fc.constantFrom(
    ...['id', 'ID', '_id', 'book', 'books', 'Books', 'bookId', 'book_id', 'bookIds', 'tag', 'tags', 'tagId', 'tagIds'],
    ...['parentId', 'date', 'sheep', 'sheepId', 'sheepIds', '', '?', '__proto__', 'a.b', '1'],
  );
  const { row } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(1, null, '2024-01-01'),
      fc.array(tie('value'), { maxLength: 2 }),
      tie('row'),
    ),
    row: fc.dictionary(key, tie('value'), { maxKeys: 4 }),
  }));
  const data = fc.dictionary(key, fc.array(row, { maxLength: 2 }), { maxKeys: 3 });
  const holds = (lists: object, first: unknown) => {
    const model = inferModel({ ...lists, rows: [first] });
    expect(defineModel(model.toJSON()).toJSON()).toEqual(model.toJSON());
    const keys = [...classOf(metamodelOf(model), 'Row').properties.values()].map((property) => property.key);
    expect(keys).toEqual(expect.arrayContaining(Object.keys(first as object)));
  };
  fc.assert(fc.property(data, row, holds), { seed: 1, numRuns: 1000 });
});

test('tables of a database are named in the same way', () => {
  const to = (target: string, ...columns: string[]): Reference => ({ target, columns, optional: false });
  const table = (className: string, name: string, primaryKey: string[], ...references: Reference[]): Table => {
    const columns = [...new Set([...primaryKey, ...references.flatMap((reference) => reference.columns)])];
    const typed = columns.map((column) => ({ name: column, type: 'Integer' }));
    return {
      className,
      stored: { table: name },
      columns: typed,
      primaryKey,
      references,
      isLink: primaryKey.length === 2,
    };
  };
  const classes = nameTables([
    table('Language', 'languages', ['id']),
    table('Film', 'film', ['film_id'], to('Language', 'language_id'), to('Language', 'original_language_id')),
    table('Actor', 'actor', ['id'], to('Actor', 'reports_to')),
    table('Role', 'roles', ['FilmId', 'ActorId'], to('Film', 'FilmId'), to('Actor', 'ActorId')),
  ]);
  expect(Object.keys(classes.Language?.properties ?? {})).toEqual(['id', 'filmsByLanguage', 'filmsByOriginalLanguage']);
  expect(classes.Actor?.properties?.reportsTo).toEqual({ type: 'Actor', column: 'reports_to', opposite: 'actors' });
  expect(classes.Role).toMatchObject({ table: 'roles', id: ['filmId', 'actorId'] });
  expect(propertyOf(metamodelOf({ classes }), 'Film.actors').link?.to.name).toBe('actor');
});
