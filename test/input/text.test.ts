import { expect, test } from 'vitest';
import { readText } from '../../src/input/text.js';
import { diagnosticsOf } from '../model/helpers.js';
import { writeFiles } from './files.js';

const text = 'café 😀';
const utf16 = () => Buffer.from(`\ufeff${text}`, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', utf16()],
  ['UTF-16BE', utf16().swap16()],
])('reads %s', (_, bytes) => {
  expect(readText(writeFiles({ a: bytes })('a')).text).toBe(text);
});

test.each([
  [utf16().subarray(0, -1), 'is not valid UTF-16'],
  [utf16().subarray(0, -2), 'is not valid UTF-16'],
  [utf16().subarray(2), 'UTF-16 without a byte-order mark'],
  [Buffer.from('fffe000061000000', 'hex'), 'is in UTF-32'],
])('refuses other encodings (%#)', (bytes, message) => {
  expect(diagnosticsOf(() => readText(writeFiles({ a: bytes })('a')))[0]?.message).toContain(message);
});

test('shows the first byte that is not UTF-8', () => {
  const path = writeFiles({ a: Buffer.concat([Buffer.from('\ufffd é\n'), Buffer.from('café', 'latin1')]) });
  expect(diagnosticsOf(() => readText(path('a')))).toMatchObject([
    { message: 'this is not valid UTF-8', line: 2, column: 4, hint: 'save the file as UTF-8' },
  ]);
});

test('says why a file cannot be read', () => {
  const path = writeFiles({ 'rules.ocl': '' });
  expect(diagnosticsOf(() => readText(path('rule.ocl')))).toMatchObject([
    {
      message: `cannot read '${path('rule.ocl')}': there is no such file`,
      hint: `did you mean '${path('rules.ocl')}'?`,
    },
  ]);
  expect(diagnosticsOf(() => readText(path('.')))[0]?.message).toContain('it is a folder');
});
