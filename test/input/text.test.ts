import { expect, test } from 'vitest';
import { readText, readTextWith } from '../../src/input/text.js';
import { diagnosticsOf } from '../model/helpers.js';
import { writeFiles } from './files.js';

const text = 'café 😀';
const utf16 = () => Buffer.from(`\ufeff${text}`, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', utf16()],
  ['UTF-16BE', utf16().swap16()],
  ['UTF-16LE without a mark', utf16().subarray(2)],
  ['UTF-16BE without a mark', utf16().subarray(2).swap16()],
])('reads %s', (_, bytes) => {
  expect(readText(writeFiles({ a: bytes })('a')).text).toBe(text);
});

test.each([
  [utf16().subarray(0, -1), 'is not valid UTF-16'],
  [utf16().subarray(0, -2), 'is not valid UTF-16'],
  [Buffer.from('504b030414000000', 'hex'), 'is not text, but a workbook'],
  [Buffer.from('610001', 'hex'), 'is not text'],
  [Buffer.from('fffe000061000000', 'hex'), 'is in UTF-32'],
])('refuses other encodings (%#)', (bytes, message) => {
  expect(diagnosticsOf(() => readText(writeFiles({ a: bytes })('a')))[0]?.message).toContain(message);
});

test('shows the first byte that is not UTF-8', () => {
  const path = writeFiles({ a: Buffer.concat([Buffer.from('\ufffd é\n'), Buffer.from('café', 'latin1')]) });
  expect(diagnosticsOf(() => readText(path('a')))).toMatchObject([
    { message: 'this is not valid UTF-8', line: 2, column: 4, hint: expect.stringContaining('save the file as UTF-8') },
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

const WINDOWS_ONLY = '€ ‚ ƒ „ … † ‡ ˆ ‰ Š ‹ Œ Ž ‘ ’ “ ” • – — ˜ ™ š › œ ž Ÿ';

test.each([undefined, 'windows-1252'])('0x80 to 0x9F are not Latin-1 in Windows-1252 (encoding: %s)', (encoding) => {
  const defined = Array.from({ length: 32 }, (_, index) => 0x80 + index).filter(
    (byte) => ![0x81, 0x8d, 0x8f, 0x90, 0x9d].includes(byte),
  );
  const path = writeFiles({
    a: Buffer.from(`${defined.map((byte) => String.fromCharCode(byte)).join(' ')} é`, 'latin1'),
  });
  const warnings: string[] = [];
  expect(readTextWith({ encoding, onWarning: ({ message }) => warnings.push(message) }, path('a')).text).toBe(
    `${WINDOWS_ONLY} é`,
  );
  expect(warnings).toEqual(encoding ? [] : ['this file is not UTF-8, and is read as Windows-1252']);
});

test.each([
  ['windows-1251', 'ccf1f2e8f1ebe0e2', 'Мстислав'],
  ['windows-1250', '4d61b36f', 'Mało'],
  ['shift_jis', '938c8b9e8141', '東京、'],
])('%s is not taken for Windows-1252, and is read once it is named', (encoding, hex, expected) => {
  const path = writeFiles({ a: Buffer.from(hex, 'hex'), unicode: text });
  expect(diagnosticsOf(() => readText(path('a')))[0]?.hint).toContain('--encoding');
  expect(['a', 'unicode'].map((name) => readTextWith({ encoding }, path(name)).text)).toEqual([expected, text]);
});

test('an encoding that a file declares goes before what its bytes suggest', () => {
  const path = writeFiles({ a: 'latin1 é', b: 'klingon é' });
  const reading = { declaredIn: (opening: string) => opening.split(' ')[0] };
  expect(readTextWith(reading, path('a')).text).toBe('latin1 Ã©');
  expect(diagnosticsOf(() => readTextWith(reading, path('b')))[0]?.message).toContain("unknown encoding 'klingon'");
});
