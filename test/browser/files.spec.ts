import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { type Installation, startInstallation } from '#test/installation';
import {
  getButton,
  getCard,
  describeInBrowser,
  getDialog,
  expectAccessiblePage,
  expectText,
  getField,
  navigateTo,
  selectTab,
  submitDialog,
  useBrowser,
} from './browser.js';

const ROSTER = 'Name,Status,Tongue,Shift,Hourly Rate\nSpanish 1,Staff,es,M-F 8-4:30,30\n';

describeInBrowser("a department's own files in a browser", () => {
  const { signIn } = useBrowser();
  let installation: Installation;
  let page: Page;
  const chooseFile = (label: string, content: string | Buffer) =>
    getField(getDialog(page), label).setInputFiles({
      name: 'file.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from(content),
    });

  beforeAll(async () => {
    installation = await startInstallation({ services: ['console'] });
    page = await signIn(installation, 'coordinator');
    await getButton(page, 'Not now').click();
  });
  afterAll(() => installation?.stop());

  it('takes the meaning of a column from the coordinator, and remembers it', async () => {
    await navigateTo(page, 'Roster');
    await getButton(page, /^Import/)
      .first()
      .click();
    await chooseFile('Roster file', ROSTER);
    await expectText(getDialog(page), /no column named "languages".*choose it below/);
    await getField(getDialog(page), 'Tongue').selectOption({ label: 'Language' });
    await expectText(getDialog(page), /Ready to import: 1 new.*"8-4:30" is read as 08:00 to 16:30.*time and a half/);
    await expectAccessiblePage(page);
    await submitDialog(page, 'Import');

    await getButton(page, /^Import/)
      .first()
      .click();
    await chooseFile('Roster file', ROSTER);
    await expectText(getDialog(page), /0 new, 0 changed, 1 unchanged/);
    await getButton(getDialog(page), 'Cancel').click();
  });

  it('advises from an uploaded log, in the background', async () => {
    await navigateTo(page, 'Reports');
    await selectTab(page, 'Advice');
    await getButton(page, 'Calculate').click();
    await expectText(page.getByRole('alert'), /no records of the last year/);

    await getButton(page, 'Import a log').click();
    await chooseFile('Log file', readFileSync('test/fixtures/spreadsheets/vendor-minutes-and-seconds.csv'));
    await expectText(getDialog(page), /Ready to import: 180 sessions.*forecast stays at.*minutes and seconds/);
    await submitDialog(page, 'Import');
    await getButton(page, 'Calculate again').click();
    await expectText(getCard(page, 'The answer'), /Employ nobody new.*holds only calls/);
    await expectText(getCard(page, 'By language'), /Hmong/);
    await expectAccessiblePage(page);

    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'Download with charts' }).click(),
    ]);
    expect(readFileSync(await download.path(), 'utf8')).toContain('<h2>Employ nobody new</h2>');
  });
});
