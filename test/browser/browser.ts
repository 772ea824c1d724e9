import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import type { Role } from '#api';
import { createAccessServices, COMMAND_LINE } from '#services/console';
import { waitUntil } from '#test/wait-until';
import type { Installation } from '#test/installation';

const DESKTOP = { width: 1440, height: 900 };
export const PHONE = { width: 375, height: 740 };
/** Creates the element `#injected` if a page renders it as HTML. */
export const MARKUP = '<img src=x id=injected> & "Co"';

/** In order of preference. The headless shell uses much less processor time than a whole browser. */
const CHROMIUM_EXECUTABLES = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
];
const CHROMIUM_ARGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const executablePath =
  process.env.DRAGOMAN_TEST_CHROMIUM ||
  CHROMIUM_EXECUTABLES.flatMap((name) =>
    (process.env.PATH ?? '').split(delimiter).map((directory) => join(directory, name)),
  ).find(existsSync);

/** Runs in each page. `fireIntervals()` fires its repeating timers at once, so that no test waits seconds for the next poll. */
const FIRE_INTERVALS_SCRIPT = `{
  const timers = new Map();
  const { setInterval: start, clearInterval: stop } = window;
  window.setInterval = (tick, ms) => {
    const id = start(tick, ms);
    timers.set(id, tick);
    return id;
  };
  window.clearInterval = (id) => (timers.delete(id), stop(id));
  window.fireIntervals = () => [...timers.values()].forEach((tick) => tick());
}`;
const FIRE_INTERVALS_EVERY_MS = 250;

export const describeInBrowser = executablePath ? describe : describe.skip;

/**
 * One Chromium for the enclosing `describe`. A test fails if one of its pages throws, breaks the content policy or
 * asks another host for anything.
 */
export function useBrowser() {
  let browser: Browser;
  const pageErrors: string[] = [];
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: CHROMIUM_ARGS });
  });
  afterEach(() => expect(pageErrors.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  /** Opens `url` in a new browser context whose time zone differs from the hospital's. */
  async function open(url: string, viewport = DESKTOP, identityProvider?: string): Promise<Page> {
    const page = await browser.newPage({ viewport, timezoneId: 'Asia/Tokyo', locale: 'en-US' });
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => pageErrors.push(error.message));
    // Accepts the question about unsaved changes, unless the test answers it.
    page.on('dialog', (question) => {
      if ((page as unknown as NodeJS.EventEmitter).listenerCount('dialog') === 1) void question.accept();
    });
    page.on('console', (message) => {
      if (message.type() === 'error' && !message.text().startsWith('Failed to load resource'))
        pageErrors.push(message.text());
    });
    page.on('request', (request) => {
      if (![new URL(url).origin, identityProvider].includes(new URL(request.url()).origin))
        pageErrors.push(`asked for ${request.url()}`);
    });
    await page.addInitScript(FIRE_INTERVALS_SCRIPT);
    // Like Safari on an iPhone, a phone has no native Temporal and loads the polyfill.
    if (viewport === PHONE) await page.addInitScript('delete globalThis.Temporal');
    await page.goto(url);
    return page;
  }

  async function signIn(installation: Installation, role: Role, siteId: string | null = 'main'): Promise<Page> {
    const { users, links } = createAccessServices(installation);
    const username = `${role}@example.org`;
    const user =
      (await users.find({ username })) ??
      (await users.add(COMMAND_LINE, { username, name: `Synthetic ${role}`, grants: [{ role, siteId }] }));
    const page = await open((await links.issueForUser(COMMAND_LINE, user)).url);
    await page.waitForURL(/\/sites\/[^/]+\/\w/);
    return page;
  }

  return { open, signIn };
}

type Scope = Page | Locator;

export const getButton = (scope: Scope, name: string | RegExp) => scope.getByRole('button', { name, exact: true });
export const getField = (scope: Scope, label: string | RegExp) => scope.getByLabel(label, { exact: true });
export const getDialog = (page: Page) => page.getByRole('dialog');
export const getRow = (scope: Scope, text: string) => scope.getByRole('row').filter({ hasText: text });
export const getCard = (page: Page, name: string | RegExp) => page.getByRole('region', { name, exact: true });
export const getFocusedElement = (page: Page) => page.locator(':focus');

/** Awaits `promise` while triggering the page's polling early. */
export async function waitWithPolling<T>(page: Page, promise: Promise<T>): Promise<T> {
  // `evaluate` rejects while the page is navigating.
  const timer = setInterval(
    () => void page.evaluate('fireIntervals()').catch(() => undefined),
    FIRE_INTERVALS_EVERY_MS,
  );
  return promise.finally(() => clearInterval(timer));
}

/** Waits until the element shows the text. Line breaks count as spaces. */
export function expectText(element: Locator, text: string | RegExp) {
  const assertText = async () => expect((await element.innerText()).replace(/\s+/g, ' ')).toMatch(text);
  return waitWithPolling(element.page(), waitUntil(assertText));
}

export async function navigateTo(page: Page, title: string) {
  await page
    .getByRole('navigation', { name: 'Main' })
    .getByRole('link', { name: new RegExp(`^${title}`) })
    .click();
  await page.getByRole('heading', { level: 1, name: title }).waitFor();
}

export async function selectTab(page: Page, title: string) {
  const tab = page.getByRole('navigation', { name: 'Views' }).getByRole('link', { name: title });
  await tab.click();
  await tab.and(page.locator('[aria-current]')).waitFor();
}

/** Presses a dialog's button, and waits until the change is made and the dialog is gone. */
export async function submitDialog(page: Page, name: string) {
  await getButton(getDialog(page), name).click();
  await getDialog(page).waitFor({ state: 'detached' });
}

/** Presses Tab until the focus is on the element, as someone without a mouse would. */
export async function pressTabUntilFocused(page: Page, target: Locator) {
  await target.waitFor();
  for (let presses = 0; presses < 80; presses += 1) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab never reached ${target}`);
}

/** Runs axe in the page. It skips the large sidebar if its text is unchanged since the last run. */
const AXE_SCRIPT = `(async () => {
  const menu = document.querySelector('dialog[open]') ? window.passedMenu : document.querySelector('#menu nav')?.textContent;
  const context = menu !== undefined && menu === window.passedMenu ? { exclude: ['#menu nav'] } : document;
  const { violations } = await axe.run(context, { resultTypes: ['violations'], preload: false });
  window.passedMenu = menu;
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => [id, html, failureSummary].join(' ')));
})()`;

/** Asserts that the loaded page passes axe, escapes user markup, and has no horizontal overflow on a phone. */
export async function expectAccessiblePage(page: Page) {
  await page.locator('h1').waitFor();
  await page.locator('.loading').first().waitFor({ state: 'detached' });
  if (await page.evaluate('window.axe === undefined')) await page.evaluate(axe.source);
  expect(await page.evaluate(AXE_SCRIPT)).toEqual([]);
  expect(await page.locator('#injected').count()).toBe(0);

  const viewport = page.viewportSize();
  await page.setViewportSize(PHONE);
  const overflow = `Math.max(...[...document.querySelectorAll('html, dialog')].map((box) => box.scrollWidth - box.clientWidth))`;
  await waitUntil(async () => expect([page.url(), await page.evaluate(overflow)]).toEqual([page.url(), 0]), 15_000);
  await page.setViewportSize(viewport);
}
