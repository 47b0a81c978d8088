import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'tsup';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import * as library from '../../src/index.js';
import { describeInBrowser } from '../browser.js';
import { PROJECT } from '../cli/run-cli.js';
import { verdictsOf } from './browser-job.mjs';

/** In kB. Raise them knowingly, along with the figures in the docs. */
const LARGEST = { minified: 780, gzipped: 255 };

// The work is the page's own script, since what a test evaluates in a page is exempt from its policy.
const MAIN = `
  import * as library from './library.js';
  import { verdictsOf } from './job.js';
  let canEval = true;
  try { new Function(''); } catch { canEval = false; }
  document.querySelector('output').textContent = JSON.stringify({ canEval, verdicts: verdictsOf(library) });`;

const PAGE = '<!doctype html><meta charset="utf-8"><output></output><script type="module" src="main.js"></script>';

let bundle: string;

beforeAll(async () => {
  const outDir = mkdtempSync(join(tmpdir(), 'ocl-check-bundle-'));
  const entry = [join(PROJECT, 'dist', 'index.js')];
  await build({
    config: false,
    silent: true,
    entry,
    outDir,
    format: 'esm',
    platform: 'browser',
    noExternal: [/./],
    minify: true,
  });
  bundle = readFileSync(join(outDir, 'index.js'), 'utf8');
  rmSync(outDir, { recursive: true });
});

async function servePage(headers: Record<string, string>): Promise<string> {
  const job = readFileSync(new URL('browser-job.mjs', import.meta.url));
  const scripts = { '/main.js': MAIN, '/library.js': bundle, '/job.js': job };
  const server = createServer(({ url = '' }, response) => {
    response.writeHead(200, { ...headers, 'content-type': url in scripts ? 'text/javascript' : 'text/html' });
    response.end(scripts[url] ?? PAGE);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

test('the bundled root entry stays within its size', async ({ annotate }) => {
  const [minified, gzipped] = [Buffer.from(bundle), gzipSync(bundle)].map(({ length }) => Math.round(length / 1000));
  await annotate(`${minified} kB minified, ${gzipped} kB gzipped`);
  expect(minified).toBeLessThanOrEqual(LARGEST.minified);
  expect(gzipped).toBeLessThanOrEqual(LARGEST.gzipped);
});

describeInBrowser('the bundled root entry', (newPage) => {
  test.each([
    ['with no policy', {}, true],
    ['under a policy that forbids eval', { 'content-security-policy': "default-src 'none'; script-src 'self'" }, false],
  ])('gives the verdicts of Node.js %s', async (_, headers, canEval) => {
    const page = await newPage({ timezoneId: 'Pacific/Auckland' });
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(await servePage(headers));
    expect(errors).toEqual([]);
    const shown = JSON.parse((await page.textContent('output')) ?? '');
    expect(shown).toEqual({ canEval, verdicts: verdictsOf(library) });

    const { checked, validated, watched, mistake } = shown.verdicts;
    const names = (violations) => violations.map(({ rule, id }) => `${rule} ${id}`).sort();
    const duplicates = ['Item::CodePerProject 1', 'Item::CodePerProject 3'];
    expect(names(checked.violations)).toEqual([...duplicates, 'Item::Due 2', 'Spec::Budget 2']);
    expect(names(validated.violations)).toEqual(['Item.price 1', 'Item::Code 1']);
    expect(names(watched.appeared)).toEqual(['Item::Code 3']);
    expect(names(watched.disappeared)).toEqual([...duplicates, 'Spec::Budget 2']);
    expect(mistake).toContain("did you mean 'project'?");
  });
});
