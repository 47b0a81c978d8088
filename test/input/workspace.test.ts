import { describe, expect, test } from 'vitest';
import { loadWorkspace } from '../../src/input/workspace.js';
import { diagnosticsOf, propertyOf } from '../model/helpers.js';
import { writeFiles } from './files.js';

/** The first file is the model, and the others are data. */
function load(files: Record<string, unknown>) {
  const [model, ...data] = Object.keys(files).map(writeFiles(files));
  return loadWorkspace({ model, data });
}

const id = 'Integer';
const classes = {
  Artist: { properties: { id, fullName: { type: 'String', column: 'NM' } } },
  Band: { extends: 'Artist', properties: { memberCount: id } },
  Album: { properties: { id, artist: 'Artist', producer: { type: 'Artist?', column: 'made_by' } } },
  AlbumTrack: { id: ['album', 'number'], properties: { album: 'Album', number: id } },
  Play: { properties: { track: 'AlbumTrack' } },
};

describe('with declared classes', () => {
  test('objects come from the model file, files and folders, each read once', () => {
    const path = writeFiles({
      'all/model.json': { classes, objects: { Artist: [{ id: 1 }] } },
      'all/album_tracks.json': [{ number: 1 }],
      'all/notes.txt': 'not data',
      'more.json': { artists: [{ id: 2 }] },
      'wrapped.json': { objects: { Artist: { id: 3 } } },
    });
    const data = ['all', 'more.json', 'wrapped.json', 'more.json'].map(path);
    const { model, objects } = loadWorkspace({ model: path('all/model.json'), data });
    expect(objects).toEqual({ Artist: [{ id: 1 }, { id: 2 }, { id: 3 }], AlbumTrack: [{ number: 1 }] });
    expect([model.inferred, Object.getPrototypeOf(objects)]).toEqual([false, null]);
  });

  test.each([
    ['Artist', { ID: 1, full_name: 'A' }, { id: 1, fullName: 'A' }],
    ['Artist', { nm: 'A' }, { fullName: 'A' }],
    ['Artist', { FULL_NAME: 'loose', fullName: 'exact' }, { fullName: 'exact' }],
    ['Album', { ArtistId: 1, made_by: 2 }, { artist: 1, producer: 2 }],
    ['Album', { ArtistId: 1, Artist: { ID: 1 } }, { artist: { id: 1 } }],
    ['Album', { artist: { $type: 'Band', member_count: 4 } }, { artist: { memberCount: 4 } }],
    ['Play', { track_album_id: 1, track_number: 2 }, { track: [1, 2] }],
  ])('keys find properties: %s %j', (name, given, normalized) => {
    expect(load({ 'm.json': { classes, objects: { [name]: [given] } } }).objects[name]).toMatchObject([normalized]);
  });

  test('a property that shares its column with a reference gives that too', () => {
    const properties = { id, boss: { type: 'Integer', column: 'mgr' }, manager: { type: 'Staff', column: 'mgr' } };
    const { objects } = load({ 'm.json': { classes: { Staff: { properties } }, objects: { Staff: [{ boss: 1 }] } } });
    expect(objects.Staff).toEqual([{ boss: 1, manager: 1 }]);
  });

  test('__proto__ is an ordinary key', () => {
    const { objects } = load({
      'm.json': '{"classes": {"A": {"properties": {"__proto__": "A?"}}}, "objects": {"A": [{"proto": {}}]}}',
    });
    expect(Object.keys(objects.A?.[0] ?? {})).toEqual(['proto', '__proto__']);
  });

  test('a problem in the model has its line', () => {
    const text = '{ "classes": {\n  "A": { "properties": {\n    "x": "Strin" } } } }';
    expect(diagnosticsOf(() => load({ 'm.json': text }))).toMatchObject([
      { message: "classes.A.properties.x: unknown type 'Strin'", line: 3, column: 5, length: 3 },
    ]);
  });

  test('nothing is skipped in silence', () => {
    const files = {
      'm.json': { classes, objects: { Albun: [], Artist: [{}, 7], Play: 'x' } },
      'artsts.json': [],
    };
    expect(diagnosticsOf(() => load(files))).toMatchObject([
      { message: "objects.Albun: unknown class 'Albun'", hint: "did you mean 'Album'?" },
      { message: 'objects.Artist.1: expected an object, but found 7', sourceLine: '   7' },
      { message: 'objects.Play: expected a list of objects, but found "x"' },
      { message: "the file's name, 'artsts', is not that of a class", hint: "did you mean 'Artist'?" },
    ]);
  });
});

describe('with plain data', () => {
  test('the model is inferred from all the files together', () => {
    const { model, objects } = load({
      'authors.json': [{ id: 1 }],
      'x.json': { note: 'hi', books: [{ author_id: 1 }] },
    });
    expect([model.inferred, propertyOf(model, 'Author.books').opposite?.key]).toEqual([true, 'author_id']);
    expect(objects).toEqual({ Author: [{ id: 1 }], Book: [{ author_id: 1 }] });
  });

  test('classes and objects that hold arrays are data', () => {
    expect(load({ 'm.json': { classes: [{ id: 1 }], objects: [] } }).objects).toEqual({
      Class: [{ id: 1 }],
      Object: [],
    });
  });

  test('long numbers are typed as numbers', () => {
    const { model } = load({ 'rows.json': '[{ "id": 9007199254740993, "rate": 0.12345678901234567890123 }]' });
    expect(model.toJSON().classes.Row?.properties).toEqual({ id: 'Integer', rate: 'Decimal' });
  });
});

test.each([
  [{ 'm.json': '7' }, 'expected a model or data, but found 7'],
  [{ 'm.json': { name: 'x' } }, 'there are no classes and no objects in this file'],
  [{ 'm.json': { clases: classes } }, "clases: unknown key 'clases'"],
  [{ 'm.json': { clases: classes, objects: {} } }, "clases: unknown key 'clases'"],
  [{ 'm.json': { classes, objects: [] } }, 'objects: expected an object, but found an empty list'],
  [{ 'm.json': { classes }, 'n.json': { classes } }, 'declare classes'],
  [{}, 'there is no model and no data'],
])('refuses what it cannot check (%#)', (files, message) => {
  expect(diagnosticsOf(() => load(files))).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test('refuses a folder without data', () => {
  const data = [writeFiles({ 'a.txt': '' })('.')];
  expect(diagnosticsOf(() => loadWorkspace({ data }))[0]?.message).toContain('has no JSON, YAML, CSV or TSV files');
});
