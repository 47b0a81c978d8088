import fc from 'fast-check';
import { expect, test } from 'vitest';
import { refuseRepeatedKeys } from '../../src/input/json/repeated-keys.js';

const scan = (text: string) => () => refuseRepeatedKeys({ file: 'data.json', text });

test('a repeated key is found after any value, and only when it is there', () => {
  const punctuation = fc.string({ unit: fc.constantFrom(...'"\\[]{}:a') });
  const values = fc.oneof(fc.jsonValue(), fc.array(punctuation, { maxLength: 500, size: 'max' }), punctuation);
  fc.assert(
    fc.property(values, (value) => {
      const json = JSON.stringify(value);
      expect(scan(`{"a": ${json}, "b": {"a": ${json}}}`)).not.toThrow();
      expect(scan(`{"a": ${json}, "b": {}, "a": 1}`)).toThrow("the key 'a' is given twice");
    }),
    { seed: 1 },
  );
});
