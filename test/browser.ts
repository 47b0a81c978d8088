import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, onTestFinished } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];

/** These keep the browser from calling its maker's servers. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const NO_BROWSER = 'there is no Chromium on PATH, and OCL_TEST_BROWSER names none';

const executablePath =
  process.env.OCL_TEST_BROWSER ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

export function launchBrowser(): Promise<Browser> {
  if (!executablePath) throw new Error(NO_BROWSER);
  return chromium.launch({ executablePath, args: FLAGS });
}

/**
 * A suite whose tests share one real browser, and get from `newPage` a fresh page that lasts for the test.
 * Without a browser it is skipped, unless OCL_TEST_REQUIRE_ALL=1.
 */
export function describeInBrowser(
  name: string,
  tests: (newPage: (options?: BrowserContextOptions) => Promise<Page>) => void,
): void {
  const isSkipped = !executablePath && process.env.OCL_TEST_REQUIRE_ALL !== '1';
  if (isSkipped) process.stderr.write(`Skipping "${name}": ${NO_BROWSER}.\n`);
  describe.skipIf(isSkipped)(name, () => {
    let browser: Browser;
    beforeAll(async () => {
      browser = await launchBrowser();
    });
    afterAll(() => browser?.close());
    tests(async (options) => {
      const page = await browser.newPage(options);
      onTestFinished(() => page.close());
      return page;
    });
  });
}
