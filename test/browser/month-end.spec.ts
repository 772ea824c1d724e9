import { type Installation, startInstallation } from '#test/installation';
import { createWorkedShifts } from '../../services/console/src/testing/worked-shifts.js';
import {
  describeInBrowser,
  expectAccessiblePage,
  expectText,
  getButton,
  getDialog,
  getField,
  getRow,
  MARKUP,
  navigateTo,
  selectTab,
  submitDialog,
  useBrowser,
} from './browser.js';

describeInBrowser('the Month end page', () => {
  const { signIn } = useBrowser();
  let installation: Installation;

  beforeAll(async () => void (installation = await startInstallation({ services: ['console'] })));
  afterAll(() => installation?.stop());

  test('it is hidden until turned on; the coordinator closes a month and finds a correction in the next', async () => {
    const site = await createWorkedShifts(installation, 'month', { units: [] });
    await site.insertShift('staff', '2026-12-07 06:00', '2026-12-07 08:00', {}, { name: MARKUP });
    await site.insertSession('staff', '2026-12-07 07:30', '2026-12-07 10:00');
    const confirm = await site.insertSession('staff', '2026-12-07 10:00', '2026-12-07 10:30', { isConfirmed: false });
    const page = await signIn(installation, 'coordinator', 'month');
    const main = page.getByRole('main');
    await navigateTo(page, 'Settings');
    await getButton(page, 'Add unit').click();
    expect(await page.getByRole('link', { name: 'Month end' }).count()).toBe(0);
    expect(await page.getByLabel('Cost center', { exact: true }).count()).toBe(0);
    await page.getByLabel('Close each month in Dragoman').check();
    await page.getByLabel('Unit', { exact: true }).fill('ED');
    await getField(page, /^Cost center/).fill('6230');
    await getButton(page, 'Save settings').click();
    await expectText(page.locator('body'), 'The settings are saved.');

    await navigateTo(page, 'Month end');
    await expectText(main, 'Record the outcome of 1 unconfirmed session.');
    await expectAccessiblePage(page);
    await getButton(page, 'Close December 2026').click();
    await submitDialog(page, 'Close with open items');
    await expectText(main, 'December 2026 is closed');

    await confirm();
    await selectTab(page, 'Timesheets');
    await getButton(page, /^Shifts/).click();
    await expectText(getDialog(page), /06:00\s*scheduled\s*10:00\s*recorded/);
    await expectAccessiblePage(page);
    await page.keyboard.press('Escape');
    await selectTab(page, 'Chargeback');
    await expectText(getRow(page, '6230'), '$120.00');
    await getButton(page, 'Next month').click();
    await expectText(getRow(page, '6230'), /\$30\.00.*December 2026/);
    await expectAccessiblePage(page);
  });
});
