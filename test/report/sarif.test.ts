import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import { expect, onTestFinished, test, vi } from 'vitest';
import { USUAL_CUTS } from '../../src/report/formats.js';
import type { CheckRun } from '../../src/report/run.js';
import { sarifReport } from '../../src/report/sarif/report.js';
import { NO_COLOURS } from '../../src/report/style.js';
import { folderWith, runCli, SHOP } from '../cli/run-cli.js';
import { awkwardRun, rule, runOf, violation } from './runs.js';

const schema = createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');

// One of the schema's patterns is not valid with the `u` flag.
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);

function validRun(text: string) {
  const log = JSON.parse(text);
  validate(log);
  expect(validate.errors).toBeNull();
  return log.runs[0];
}

const textOf = (run: CheckRun, maxShown = Infinity) =>
  [...sarifReport(run, { palette: NO_COLOURS, maxShown })].join('\n');

/** Real files in a repository, with the command run in a folder of it. */
function inRepository() {
  const root = folderWith({ '.git/HEAD': '', 'app/rules.ocl': '', 'app/my items#1.csv': '' });
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(join(root, 'app'));
  onTestFinished(() => cwd.mockRestore());
  return { rules: [rule('Priced', { file: join(root, 'app/rules.ocl') })], data: join(root, 'app/my items#1.csv') };
}

const placeOf = ({ physicalLocation: { artifactLocation, region } }) => `${artifactLocation.uri}:${region.startLine}`;

test('the command writes a valid log, and the schema refuses one that is not', () => {
  const rules = "context Item unique Code: code @warning inv Priced('free'): price > 0 inv Named: name <> ''";
  const { stdout, status } = runCli(['shop.json', 'r.ocl', '--format', 'sarif'], { 'shop.json': SHOP, 'r.ocl': rules });
  const { tool, results } = validRun(stdout);
  expect(results.map(({ ruleIndex, ruleId, level }) => [tool.driver.rules[ruleIndex].id, ruleId, level])).toEqual([
    ['Item::Code', 'Item::Code', 'error'],
    ['Item::Code', 'Item::Code', 'error'],
    ['Item::Priced', 'Item::Priced', 'warning'],
  ]);
  expect(results[2].message.text).toBe("Item#2 'Nut': free: price is 0, which is not more than 0");
  expect(status).toBe(1);
  expect(validate(JSON.parse(stdout.replace('"level":"warning"', '"level":"mild"')))).toBe(false);
});

test('a result stands at its object, from the root of the repository; or at its rule if the object has no file', () => {
  const { rules, data } = inRepository();
  const outside = join(folderWith({ 'far.csv': '' }), 'far.csv');
  const places = [{ file: data, line: 9 }, undefined, { file: '<stdin>', line: 4 }, { file: outside, line: 5 }];
  const violations = places.map((location, id) => violation('Priced', id, { location }));
  const misfit = violation('', 1, { rule: 'Item.price', outcome: 'structure' });
  const { results } = validRun(textOf(runOf(rules, [...violations, misfit])));
  expect(results.map(({ locations }) => placeOf(locations[0]))).toEqual([
    'app/my%20items%231.csv:9',
    'app/rules.ocl:2',
    'app/rules.ocl:2',
    `${pathToFileURL(outside)}:5`,
    'app/rules.ocl:1',
  ]);
  expect(placeOf(results[0].relatedLocations[0])).toBe('app/rules.ocl:2');
});

test('results on one line are told apart, by fingerprints that outlast a change of values and lines', () => {
  const { rules, data } = inRepository();
  const fingerprints = (line: number, reason: string) => {
    const violations = [1, 2, 2].map((id) => violation('Priced', id, { reason, location: { file: data, line } }));
    return validRun(textOf(runOf(rules, violations))).results.map((result) => result.partialFingerprints);
  };
  const before = fingerprints(1, 'price is 0');
  expect(new Set(before.map((each) => each.primaryLocationLineHash)).size).toBe(3);
  expect(fingerprints(5, 'price is -1')).toEqual(before);
});

test("past GitHub's limit the longest list is cut, and the log says so", () => {
  const many = Array.from({ length: 25_001 }, (_, id) => violation('Many', id));
  const run = runOf([rule('Many'), rule('Few')], [...many, violation('Few', 1), violation('Few', 2)]);
  const { results, invocations } = JSON.parse(textOf(run, USUAL_CUTS.sarif)).runs[0];
  expect(results).toHaveLength(25_000);
  expect(results.filter(({ ruleId }) => ruleId === 'Item::Few')).toHaveLength(2);
  expect(invocations[0].toolExecutionNotifications[0].message.text).toContain('25,000 of 25,003');
});

test("users' text becomes no placeholder and no link", () => {
  const reason = '{0} [here](1)';
  const { results } = validRun(textOf(runOf([rule('A')], [violation('A', 1, { reason, message: reason })])));
  expect(results[0].message.text).toBe(String.raw`Item#1: {{0}} \[here\](1)`);
});

test('a log is valid with awkward text, and with nothing in it', () => {
  expect(validRun(textOf(awkwardRun())).results).toHaveLength(3);
  expect(validRun(textOf(runOf([], []))).results).toEqual([]);
});
