import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BrowserContextOptions } from 'playwright-core';
import { expect, test } from 'vitest';
import { htmlReport } from '../../src/report/html/report.js';
import type { CheckRun } from '../../src/report/run.js';
import { describeInBrowser } from '../browser.js';
import { folderWith, runCli, SHOP } from '../cli/run-cli.js';
import { awkwardRun, rule, runOf, violation } from './runs.js';

const pageOf = (run: CheckRun) => [...htmlReport(run)].join('\n');

const times = (count: number) => Array.from({ length: count }, (_, index) => index);

const RUN = runOf(
  [rule('Named'), rule('Tagged', { severity: 'warning' }), rule('Priced'), rule('Code')],
  [
    ...times(300).map((id) => violation('Priced', id, { location: { file: 'items.csv', line: id + 2 } })),
    violation('Tagged', 1, { severity: 'warning', label: 'Wing nut' }),
    ...times(12).map((id) => violation('Code', id, { group: { index: 0, size: 12, key: "code = 'A'" } })),
    violation('Code', 50, { reason: 'shares it with Item#40', group: { index: 1, size: 2, key: "code = 'B'" } }),
  ],
);

describeInBrowser('the HTML report', (newPage) => {
  async function open(html: string, options?: BrowserContextOptions) {
    const page = await newPage(options);
    const complaints = [];
    const requests = [];
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(pathToFileURL(join(folderWith({ 'report.html': html }), 'report.html')).href);
    const texts = (selector: string) => page.locator(`${selector}:visible`).allInnerTexts();
    const shows = (selector: string, wanted: string[]) =>
      expect.poll(() => texts(selector), { timeout: 30_000 }).toEqual(wanted);
    return { page, complaints, requests, texts, shows };
  }

  test("the command's page loads nothing, and shows each rule's source, reasons and groups", async () => {
    const files = { 'shop.json': SHOP, 'r.ocl': "context Item\ncheck Priced('free'): price > 0\nunique Code: code" };
    const { page, complaints, requests, texts } = await open(
      runCli(['shop.json', 'r.ocl', '--format', 'html'], files).stdout,
    );
    expect(await page.title()).toBe('Failed · ocl-check');
    expect(await texts('figure pre')).toEqual(["check Priced('free'): price > 0", 'unique Code: code']);
    expect(await texts('.message')).toEqual(['free']);
    expect(await texts('.reason')).toEqual(['price is 0, which is not more than 0']);
    const [left, right] = await Promise.all((await page.locator('.group li').all()).map((card) => card.boundingBox()));
    expect(right.y).toBe(left.y);
    expect(right.x).toBeGreaterThan(left.x + left.width);
    expect({ complaints, requests }).toEqual({ complaints: [], requests: [page.url()] });
  });

  test('errors come first, each with a bar of its share and the places of its objects', async () => {
    const { page, texts } = await open(pageOf(RUN));
    expect(await texts('#summary a')).toEqual(['Item::Priced', 'Item::Code', 'Item::Tagged', 'Item::Named']);
    const widthOf = async (part: string) => (await page.locator(`.bar .${part}`).first().boundingBox()).width;
    expect((await widthOf('new')) / (await widthOf('rest'))).toBeCloseTo(300 / 1200);
    expect((await texts('.place'))[0]).toBe('items.csv:2');
    expect(await texts('.group h3')).toContain("code = 'B' shared by 2 objects, 1 of them in the baseline");
    expect(await texts('.group .reason')).toEqual(['shares it with Item#40']);
  });

  test('the keyboard alone filters, turns pages and opens a large group', async () => {
    const { page, shows, texts } = await open(pageOf(RUN));
    await page.keyboard.type('/"WING nut" tagged');
    await shows('#status', ['1 of 314 violations']);
    await shows('h2', ['Item::Tagged']);
    await page.keyboard.press('Escape');
    await page.keyboard.type('item#11');
    await shows('#status', ['2 of 314 violations']);
    expect((await texts('.group li')).slice(0, 2)).toEqual(['Item#11', 'Item#0']);
    await page.keyboard.press('Escape');
    await shows('#status', ['314 violations']);

    const tabTo = async (name: string) => {
      for (const _ of times(30)) {
        await page.keyboard.press('Tab');
        if ((await page.locator(':focus').textContent()) === name) return;
      }
      throw new Error(`Tab does not reach ${name}`);
    };
    await tabTo('Next');
    await page.keyboard.press('Enter');
    await page.keyboard.press('Enter');
    await shows('nav output', ['51–75 of 300 violations']);
    await tabTo('Show 4 more');
    await page.keyboard.press('Enter');
    await shows(':focus', ['Item#8']);
    await page.selectOption('#severity', 'warning');
    await shows('h2', ['Item::Tagged']);
  });

  test('the last of 100,000 violations can be reached and found, in a page of few elements', async () => {
    const violations = times(100_000).map((id) => violation('Priced', id));
    const { page, shows, texts } = await open(pageOf(runOf([rule('Priced')], violations)));
    await page.getByLabel('Page ', { exact: false }).and(page.locator('input')).fill('4000');
    await page.keyboard.press('Enter');
    expect((await texts('.object')).at(-1)).toBe('Item#99999');
    expect(await page.locator('*').count()).toBeLessThan(500);
    await page.fill('#filter', '#99998');
    await shows('.object', ['Item#99998']);
  });

  test("users' text stays text, and the policy refuses any other script", async () => {
    const { page, complaints, texts } = await open(pageOf(awkwardRun()));
    expect((await texts('.message'))[0]).toContain(String.raw`</script><img src=x> ]]> &amp; "\u0000\u001b[2J`);
    expect(await page.locator('body').innerText()).not.toMatch(/[\u009b\u202e]/);
    expect({ complaints, images: await page.locator('img').count() }).toEqual({ complaints: [], images: 0 });
    const edited = await open(pageOf(RUN).replace('</main>', "</main><script>document.title = 'ran'</script>"));
    expect(await edited.page.title()).toBe('Failed · ocl-check');
    expect(edited.complaints).toEqual([expect.stringContaining('Content Security Policy')]);
  });

  test('it follows the colour scheme, and fits a phone', async () => {
    const { page } = await open(pageOf(RUN), { viewport: { width: 360, height: 700 } });
    const redOfBackground = async (colorScheme: 'light' | 'dark') => {
      await page.emulateMedia({ colorScheme });
      return Number(/\d+/.exec(await page.evaluate('getComputedStyle(document.body).backgroundColor')));
    };
    expect(await redOfBackground('light')).toBeGreaterThan(200);
    expect(await redOfBackground('dark')).toBeLessThan(50);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });

  test('without scripts it lists the first violations', async () => {
    const { texts } = await open(pageOf(RUN), { javaScriptEnabled: false });
    expect((await texts('.violations pre'))[0]).toMatch(/^- Item#0 \(items.csv:2\): price is 0\n.*200 more objects$/s);
    expect(await texts('#filter')).toEqual([]);
  });
});
