import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { onTestFinished, vi } from 'vitest';
import { checkDatabase } from '../../src/cli/check-database.js';
import { checkFiles } from '../../src/cli/check-files.js';
import * as databases from '../../src/cli/database/index.js';
import { CompiledRules } from '../../src/rules/rule-set.js';
import { folderWith } from '../cli/run-cli.js';

/** Runs statements on a DuckDB file, or in memory. */
export async function inDuckdb(text, file = ':memory:') {
  const instance = await DuckDBInstance.create(file, { autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  await connection.run(text);
  connection.closeSync();
  instance.closeSync();
}

/** Both back ends on one folder of files. Each gives its model, its warnings and its violations, but not their lines. */
export function backEndsFor({ data, rules = '', classes, enums, flags = {} }) {
  const folder = folderWith({ 'rules.ocl': rules, 'model.json': { enums, classes } });
  const path = join(folder, 'data');
  mkdirSync(path);
  for (const [name, content] of Object.entries(data)) writeFileSync(join(path, name), content);
  const files = { model: classes && join(folder, 'model.json'), rules: [join(folder, 'rules.ocl')] };
  const options = { ...flags, data: [path] };
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => stderr.mockRestore());
  async function outcomeOf(run) {
    stderr.mockClear();
    const { report, ruleSet } = await run();
    return {
      model: JSON.stringify(CompiledRules.of(ruleSet).program.globals.model, null, 1),
      warnings: stderr.mock.calls.join('').match(/warning: .*/g) ?? [],
      rules: report.rules.map((rule) => JSON.stringify(rule)).sort(),
      violations: report.violations
        .map(({ rule, id, outcome, label, message }) => `${rule} ${id} ${label ?? ''} ${outcome}: ${message}`)
        .sort(),
    };
  }
  const address = {
    url: `duckdb:?${new URLSearchParams({ temp_directory: folder })}`,
    timeout: undefined,
    files: options,
  };
  return {
    path,
    inMemory: () => outcomeOf(() => checkFiles(files, options)),
    onDuckdb: () => outcomeOf(() => checkDatabase(files, { explain: Infinity }, address, () => databases)),
  };
}
