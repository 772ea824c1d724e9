// Retakes the pictures in docs/images from a fresh demo. Requires a build, Chromium and pngquant.
// Usage: node scripts/take-screenshots.mjs [NAME...]
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { findFreePort } from './free-port.js';

const ROOT = join(import.meta.dirname, '..');
const CLI_PATH = join(ROOT, 'bin/dragoman');
const DESKTOP = { width: 1440, height: 900 };
const PHONE = { width: 390, height: 800 };
// Subpixel text has many more colors, which survive quantization as noise.
const CHROMIUM_ARGS = ['--disable-gpu', '--disable-lcd-text', '--disable-background-networking'];

const temporaryDirectory = mkdtempSync(join(tmpdir(), 'dragoman-screenshots-'));

async function openPage(page, url, readySelector, viewport = DESKTOP) {
  await page.setViewportSize(viewport);
  await page.goto(url);
  await page.locator(readySelector).first().waitFor();
  await page.locator('.loading').first().waitFor({ state: 'detached' });
  return page;
}

/** By picture name: prepares the page, and returns the page or the element to capture. */
const PICTURES = {
  today: (page, { siteUrl }) => openPage(page, `${siteUrl}/today`, '.timeline'),
  tomorrow: (page, { siteUrl }) => openPage(page, `${siteUrl}/tomorrow`, '.chart svg', { ...DESKTOP, height: 1080 }),
  reports: (page, { siteUrl }) => openPage(page, `${siteUrl}/reports`, '.chart svg'),
  monitoring: (page, { siteUrl }) =>
    openPage(page, `${siteUrl}/monitoring`, '.chart svg', { ...DESKTOP, height: 1000 }),
  async places(page, { siteUrl }) {
    await openPage(page, `${siteUrl}/settings#locations`, '#locations', { ...DESKTOP, height: 2000 });
    return page.locator('#locations');
  },
  interpreter: (page, { interpreterUrl }) => openPage(page, interpreterUrl, '.assignment', PHONE),
  agency: (page, { agencyUrl }) => openPage(page, agencyUrl, '.rows', PHONE),
  async ward(page, { unitUrl }) {
    await openPage(page, unitUrl, '.taps', PHONE);
    await page.getByRole('group', { name: 'A language' }).getByRole('button', { name: 'Spanish' }).click();
    await page.getByRole('button', { name: 'Now', exact: true }).click();
    await page.getByLabel('Room or bed').fill('21');
    await page.getByRole('button', { name: /^Consent/ }).click();
    await page
      .locator('section', { hasText: 'Your request' })
      .getByText(/: (coming|expected)/)
      .waitFor();
    return page;
  },
  advice(page) {
    const htmlPath = join(temporaryDirectory, 'advice.html');
    const inputs = ['examples/spreadsheets/log.csv', '--roster', 'examples/spreadsheets/roster.csv'];
    const args = [CLI_PATH, 'advise', ...inputs, '--staff-per-hour', '38', '--html', htmlPath];
    execFileSync(process.execPath, args, { cwd: ROOT, stdio: ['ignore', 'ignore', 'inherit'] });
    return openPage(page, pathToFileURL(htmlPath).href, '.answer', { width: 1100, height: 1000 });
  },
};

/** The demo gets none of the caller's settings, so it cannot reach a real database or mail server. */
async function startDemo() {
  const env = {
    PATH: process.env.PATH,
    DRAGOMAN_DATA_DIR: join(temporaryDirectory, 'data'),
    DRAGOMAN_TIMEZONE: 'America/Chicago',
    DRAGOMAN_HTTP_PORT: String(await findFreePort()),
    DRAGOMAN_MLLP_PORT: String(await findFreePort()),
  };
  // On a busy machine, the default time limit leaves the plan without its explanations.
  const args = [CLI_PATH, 'demo', '--json', '--time-limit', '240'];
  return spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
}

async function readLinks({ stdout }) {
  let output = '';
  for await (const chunk of stdout.iterator({ destroyOnReturn: false })) {
    output += chunk;
    if (!output.trimEnd().endsWith('}')) continue;
    const links = JSON.parse(output);
    return { ...links, siteUrl: new URL(`/sites/${links.site}`, links.signInUrl).href };
  }
  throw new Error('The demo exited before it printed its links');
}

async function takeScreenshots(names, links) {
  const executablePath = process.env.DRAGOMAN_TEST_CHROMIUM ?? '/usr/bin/chromium';
  const browser = await chromium.launch({ executablePath, args: CHROMIUM_ARGS });
  try {
    const page = await browser.newPage({ locale: 'en-US', viewport: DESKTOP });
    await page.goto(links.signInUrl);
    await page.getByRole('button', { name: 'Not now' }).click();
    for (const name of names) {
      const target = await PICTURES[name](page, links);
      await page.mouse.move(0, 0);
      const image = execFileSync('pngquant', ['--strip', '--nofs', '-'], { input: await target.screenshot() });
      writeFileSync(join(ROOT, `docs/images/${name}.png`), image);
      console.log(`docs/images/${name}.png: ${Math.ceil(image.length / 1024)} kB`);
    }
  } finally {
    await browser.close();
  }
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PICTURES);
const unknownName = names.find((name) => !Object.hasOwn(PICTURES, name));
if (unknownName) throw new Error(`Unknown picture "${unknownName}"; expected one of ${Object.keys(PICTURES)}`);

const demo = await startDemo();
const exited = once(demo, 'exit');
try {
  await takeScreenshots(names, await readLinks(demo));
} finally {
  demo.kill();
  await exited;
  rmSync(temporaryDirectory, { recursive: true, force: true });
}
