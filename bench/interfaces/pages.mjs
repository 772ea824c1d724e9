// Times every page in Chromium, to the end of its last request or long task. A page is timed from a click on its link,
// when its code is not yet loaded, and as `reload` from a new navigation.
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

import { pollUntil, sleep } from '#platform';
import { createDemoSignInLink } from '#services/console';

const IDLE_MS = 400;
const TIMEOUT_MS = 120_000;

const readSource = (path) => readFileSync(join(import.meta.dirname, '../../services/console/web/src', path), 'utf8');
const listMatches = (source, pattern) => [...source.matchAll(pattern)].map(([, name]) => name);

const OBSERVE_SCRIPT = `
  globalThis.busyUntil = 0;
  new PerformanceObserver((list) => {
    for (const { startTime, duration } of list.getEntries()) busyUntil = Math.max(busyUntil, startTime + duration);
  }).observe({ entryTypes: ['resource', 'longtask'] });`;

/** The script returns the time of the click, or nothing if the menu has no such link. */
const buildClickScript = (path) => `{
  const [link, clickedAt] = [document.querySelector('nav a[href="${path}"]'), performance.now()];
  link?.click();
  link && clickedAt;
}`;

export async function* measurePages({ runtime, tokens }, isSelected) {
  const pages = [
    ...listMatches(readSource('shell/page-catalogue.ts'), /definePage\(\s*'([\w-]+)'/g).map((name) => [
      name,
      `sites/main/${name}`,
    ]),
    ...listMatches(readSource('main.tsx'), /^ {2}(\w+): createLazyComponent\(/gm).map((name) => [
      name,
      `${name}/${tokens[name]}`,
    ]),
  ].filter(([name]) => isSelected(name));
  if (pages.length === 0) return;
  const executablePath =
    process.env.DRAGOMAN_TEST_CHROMIUM ??
    process.env.PATH.split(delimiter)
      .flatMap((directory) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(directory, name)))
      .find(existsSync);
  if (!executablePath) return yield* pages.map(([name]) => ({ name, problem: 'skipped: Chromium is not installed' }));

  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-background-networking', '--disable-component-update'],
  });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.addInitScript(OBSERVE_SCRIPT);
    await page.goto(await createDemoSignInLink(runtime), { waitUntil: 'networkidle' });
    if (page.url().includes('/sign-in/')) await page.getByRole('button').first().click();
    await page.waitForURL(/\/sites\//);
    const pendingRequests = new Set();
    page.on('request', (request) => pendingRequests.add(request));
    for (const event of ['requestfinished', 'requestfailed'])
      page.on(event, (request) => pendingRequests.delete(request));
    const waitUntilIdle = async () => {
      const isIdle = async () =>
        pendingRequests.size === 0 && page.evaluate(`performance.now() > busyUntil + ${IDLE_MS}`);
      await sleep(IDLE_MS);
      await pollUntil(isIdle, TIMEOUT_MS);
      return page.evaluate('busyUntil');
    };
    const loadPage = async (path) => {
      await page.goto(`${runtime.settings.publicUrl}/${path}`);
      return waitUntilIdle();
    };
    for (const [name, path] of pages) {
      if (path.startsWith('sites/')) {
        await loadPage('sites/main/no-page');
        const clickedAt = await page.evaluate(buildClickScript(`/${path}`));
        if (clickedAt) yield { name, milliseconds: (await waitUntilIdle()) - clickedAt };
      }
      yield { name: `${name}, reload`, milliseconds: await loadPage(path) };
    }
  } finally {
    await browser.close();
  }
}
