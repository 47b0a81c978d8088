import { describe, expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { errorsOf, idsIn, model, numbered, refusalOf } from './support.js';

describe('input', () => {
  test('texts and files share their definitions, and rules remember their place', () => {
    const file = {
      file: 'items.ocl',
      text: 'package shop\ncontext i : Item\n  @warning inv Cheap: i.isCheap\nendpackage',
    };
    expect(compile(model, [file, ['context Item def: isCheap = price < 5']]).rules).toEqual([
      {
        name: 'Item::Cheap',
        class: 'Item',
        kind: 'inv',
        severity: 'warning',
        file: 'items.ocl',
        line: 3,
        source: '@warning inv Cheap: i.isCheap',
      },
    ]);
  });

  test('an error says which input it is in', () => {
    const errors = errorsOf(() =>
      compile(model, ['context Item inv: a', { file: 'b.ocl', text: 'context B inv: true' }, 'context Tag inv: c']),
    );
    expect(errors.map(({ file }) => file).sort()).toEqual(['b.ocl', 'rules[0]', 'rules[2]']);
  });

  test('a buffer is not text', () => {
    expect(refusalOf(() => compile(model, Buffer.from('') as never))).toContain("pass 'utf8'");
  });
});

describe('imports', () => {
  const files = {
    'a.ocl': "import 'common.ocl' context Item inv A: isCheap",
    'b.ocl': "include 'common.ocl' context Item inv B: isCheap",
    'common.ocl': "import 'a.ocl' context Item def: isCheap = price < 5 inv Common: true",
  };
  const readImport = (file: string) => ({ file, text: files[file] });

  test('bring in definitions and rules once, through diamonds and cycles', () => {
    const { rules } = compile(model, "import 'a.ocl' import 'b.ocl'", { readImport });
    expect(rules.map(({ name }) => name)).toEqual(['Item::Common', 'Item::A', 'Item::B']);
  });

  test('of anything but OCL are ignored', () => {
    expect(compile(model, "import shop : 'shop.ecore#/' context Item inv: true").rules).toHaveLength(1);
  });

  test('need a reader', () => {
    expect(refusalOf(() => compile(model, "import 'a.ocl'"))).toContain('readImport');
  });

  test('that fail to be read are errors at the import', () => {
    const failing = () => {
      throw new Error('no such file');
    };
    expect(errorsOf(() => compile(model, "\nimport 'a.ocl'", { readImport: failing }))).toMatchObject([
      { message: "can't read 'a.ocl': no such file", line: 2 },
    ]);
    expect(refusalOf(() => compile(model, "import 'a.ocl'", { readImport: (() => 'text') as never }))).toContain(
      '{ file, text }',
    );
  });
});

describe('parameters', () => {
  const rules = compile(model, 'context Item check: price <= limit', { parameters: { limit: 'Integer' } });
  const Item = numbered({ price: 2 }, { price: 4 });

  test('get their values with each run', () => {
    expect(idsIn(rules.check({ Item }, { parameters: { limit: 3 } }))).toEqual([2]);
    expect(idsIn(rules.check({ Item }, { parameters: { limit: 1n } }))).toEqual([1, 2]);
    expect(rules.validate('Item', Item[1], { parameters: { limit: 4 } }).ok).toBe(true);
  });

  test.each([
    ['String', "a' or true or '", "a' or true or '"],
    ['Status', 'SENT', 'SENT'],
    ['Date', '2024-03-01', '2024-03-01'],
    ['Set(Integer)', new Set([2, 1]), [1, 2]],
    ['Integer?', undefined, null],
    ['Item', Item[0], Item[0]],
  ])('may be %s', (type, given, value) => {
    expect(compile(model, '', { parameters: { given: type } }).evaluate('given', { parameters: { given } })).toEqual(
      value,
    );
  });

  test.each([
    [undefined, "parameter 'limit' has no value; pass { parameters: { limit: … } }"],
    [{ limit: 'many' }, "parameter 'limit' is 'many', but must be an Integer"],
    [{ limt: 3 }, "there is no parameter 'limt'; did you mean 'limit'?"],
  ])('%j is refused', (parameters, refusal) => {
    expect(refusalOf(() => rules.check({ Item }, { parameters }))).toBe(refusal);
  });

  test('have a known type', () => {
    expect(refusalOf(() => compile(model, '', { parameters: { limit: 'Integr' } }))).toContain(
      "did you mean 'Integer'?",
    );
  });

  test('hide a property with a warning', () => {
    const { warnings } = compile(model, "context Item inv: code = 'a'", { parameters: { code: 'String' } });
    expect(warnings).toMatchObject([{ message: "'code' is the parameter here, which hides a property" }]);
  });
});
