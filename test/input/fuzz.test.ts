import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OclError } from '../../src/diagnostics/error.js';
import { loadWorkspace } from '../../src/input/workspace.js';
import { compile } from '../../src/rules/compile.js';
import { writeFiles } from './files.js';

const RUNS = 300 * Number(process.env.OCL_TEST_RUNS ?? 1);

const properties = {
  id: 'Integer',
  name: 'String',
  price: 'Decimal?',
  day: 'Date?',
  sold: 'Boolean?',
  parts: 'Set(Row)',
};
const MODEL = JSON.stringify({ classes: { Row: { properties } } });

const SAMPLES = {
  'rows.json':
    '// note\n[{"id": 9007199254740993, "name": "Zoë \\"Z\\"", "price": "1,5",\n "parts": [{"id": 2, "day": "13/01/2024"},]}]',
  'all.json': `${MODEL.slice(0, -1)},\n"objects": {"rows": [{"id": 1, "parts": [1, {"id": 2, "sold": 1}]}]}}`,
  'rows.jsonl':
    '{"id": 1, "name": "Zoë", "price": 1e400}\r\n\r\n{"id": 2, "parts": [{"id": 3, "day": "2024-01-31"}]}\r\n',
  'rows.yaml':
    '- &a\n  id: 1\n  name: |\n    Zoë\n  sold: no\n- {<<: *a, id: 0x2, parts: [*a, 1]}\n---\n- id: !!int "3" # c\n  day: 2024-01-31\n',
  'rows.csv':
    'Title;;\r\n\r\nID;Name;Price;Day;Sold;Parts\r\n1;"Zoë\r\n""Z""";1.234,5 €;13.01.2024;TRUE;1,2\r\n2;007;(3);1 Feb 2024;0;[1]\r\n',
  'rows.tsv': 'id\tname\tprice\trow_id\n1\tZoë\t1.5\t\n2\t3" nail\t1,234\t1\nTotal\t\t1235.5\t\n',
  rows: 'rows:\n  - id: 1\n    name: "Zoë"\n',
};

const PIECES = [
  ...'"\'\\{}[],;:\t\r\n #&*!|>-?%/.0e\0\u00a0\ufeff',
  '\n---\n',
  '<<',
  '__proto__',
  'constructor',
  '$type',
  '/*',
  '1e99999',
];

/** Each takes out some bytes, and puts in a piece of syntax, any byte, or a stretch from elsewhere in the file. */
const edits = fc.array(
  fc.tuple(
    fc.nat(999),
    fc.constantFrom(0, 0, 1, 1, 2, 9, 999),
    fc.oneof(fc.constantFrom('', ...PIECES), fc.uint8Array({ maxLength: 1 }), fc.nat(999)),
  ),
  { minLength: 1, maxLength: 3 },
);

test.each(Object.entries(SAMPLES))(
  'mutations of %s give objects that can be checked and found, or a diagnostic',
  (name, sample) => {
    const path = writeFiles({ 'model.json': MODEL });
    const outcomes = new Set<string>();
    const property = fc.property(edits, fc.boolean(), (changes, isDeclared) => {
      const bytes = changes.reduce((text, [place, length, piece]) => {
        const at = place % (text.length + 1);
        const added =
          typeof piece === 'number' ? text.subarray(piece % (text.length + 1)).subarray(0, 12) : Buffer.from(piece);
        return Buffer.concat([text.subarray(0, at), added, text.subarray(at + length)]);
      }, Buffer.from(sample));
      writeFileSync(path(name), bytes);
      try {
        const { model, objects, locate } = loadWorkspace({
          model: isDeclared ? path('model.json') : undefined,
          data: [path(name)],
        });
        compile(model, []).check(objects, { structure: 'all' });
        for (const object of Object.values(objects).flat()) expect(locate?.(object)?.line).toBeGreaterThan(0);
        outcomes.add('read');
      } catch (error) {
        if (!(error instanceof OclError))
          throw new Error(`${error} on ${JSON.stringify(String(bytes))}`, { cause: error });
        outcomes.add('refused');
      }
    });
    fc.assert(property, { seed: 7, numRuns: RUNS });
    expect([...outcomes].sort()).toEqual(['read', 'refused']);
  },
);
