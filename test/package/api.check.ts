import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT } from '../cli/run-cli.js';
import { apiReports } from './api-reports.js';
import { commandReport } from './command-report.js';

const FOLDER = join(PROJECT, 'api');

const reports = [...apiReports(), { name: 'command-line', ...commandReport() }];

describe.each(reports)('$name', ({ name, page, undocumented }) => {
  test("is as api/ reports it; if the change is meant, run 'npm run api'", async () => {
    await expect(page).toMatchFileSnapshot(join(FOLDER, `${name}.md`));
  });

  test('has a doc comment or help text for everything', () => {
    expect(undocumented.join('\n')).toBe('');
  });
});

test('nothing that api/ reports has gone', () => {
  expect(reports.map(({ name }) => `${name}.md`)).toEqual(expect.arrayContaining(readdirSync(FOLDER)));
});
