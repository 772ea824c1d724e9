import { readFile } from 'node:fs/promises';
import type { Page } from 'playwright-core';
import { createFirstAdministratorLink } from '#services/console';
import { type Installation, startInstallation } from '#test/installation';
import {
  getButton,
  describeInBrowser,
  getDialog,
  expectAccessiblePage,
  expectText,
  getField,
  getFocusedElement,
  navigateTo,
  MARKUP,
  PHONE,
  getRow,
  selectTab,
  submitDialog,
  pressTabUntilFocused,
  useBrowser,
} from './browser.js';

const PASSWORD = 'a long synthetic password';
const HEADER = 'id,name,employment,languages,fixed_cost,included_minutes,extra_per_hour';

describeInBrowser('an empty installation and its administrator in a browser', () => {
  const { open } = useBrowser();
  let installation: Installation;
  let page: Page;
  let main: ReturnType<Page['getByRole']>;

  beforeAll(async () => {
    installation = await startInstallation({ services: ['console'] });
    page = await open(await createFirstAdministratorLink(installation));
    main = page.getByRole('main');
  });
  afterAll(() => installation?.stop());

  const chooseRoster = (...rows: string[]) =>
    getField(page, 'Roster file').setInputFiles({
      name: 'roster.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from([HEADER, ...rows].join('\r\n')),
    });

  test('the first administrator is created, and arrives at the set-up guide', async () => {
    await getField(page, 'Your name').fill(`Administrator ${MARKUP}`);
    await getField(page, 'User name').fill('admin@example.org');
    await getField(page, 'Password').fill('short');
    await page.keyboard.press('Enter');
    await expectText(main, 'Password This field must be 12 characters or more');
    await expectAccessiblePage(page);
    await getField(page, 'Password').fill(PASSWORD);
    await getButton(page, 'Create administrator').click();
    await expectText(main, /^Set-up guide.*0 of 5 required steps are done/);
    await expectAccessiblePage(page);
  });

  test.each([
    ['Today', 'Nobody is scheduled'],
    ['Roster', 'Nobody is on the roster yet'],
    ['Forecasts', 'No forecast for this day'],
    ['Reports', 'No costs in this period'],
    ['Deliveries', 'Nothing has been sent yet'],
    ['Language review', 'Nothing to review'],
    ['Journal', 'No messages yet'],
    ['Dead letters', 'No dead letters'],
    ['API tokens', 'No tokens'],
  ])('%s says that it is empty', async (title, text) => {
    await navigateTo(page, title);
    await expectText(main, text);
    await expectAccessiblePage(page);
  });

  test('a request for a past time gets a sentence at its time field', async () => {
    await navigateTo(page, 'Today');
    await getButton(page, 'Add request').click();
    await getField(getDialog(page), 'Language').selectOption('Somali');
    await getField(page, /Schedule for a later time/).check();
    await getField(page, 'Time').fill('01:00');
    await getButton(getDialog(page), 'Add request').click();
    await expectText(getDialog(page).locator('.field-error'), /^[A-Z].*four hours ago.*\.$/);
    expect(await getField(page, 'Time').getAttribute('aria-invalid')).toBe('true');
    await submitDialog(page, 'Cancel');
  });

  test('a roster is previewed with its errors by row, and imported once it is right', async () => {
    await navigateTo(page, 'Set-up guide');
    await page.getByRole('link', { name: 'Open the roster' }).click();
    await getButton(page, 'Import').click();
    await chooseRoster('so1,Somali 1,part-time,Somali,60,120,30', 'so2,Somali 2,part-time,Somali,cheap,120,30');
    await expectText(getRow(getDialog(page), 'Row 3'), /fixed_cost.*cheap/);
    expect(await getButton(getDialog(page), 'Import').getAttribute('aria-disabled')).toBe('true');
    await expectAccessiblePage(page);

    await chooseRoster('so1,Somali 1,part-time,Somali,60,120,30', 'so2,Somali 2,part-time,Somali,65,120,30');
    await expectText(getDialog(page), 'Ready to import: 2 new, 0 changed, 0 unchanged');
    expect(await installation.roster.list('main')).toEqual([]);
    await submitDialog(page, 'Import');
    await expectText(getRow(page, 'Somali 2'), /Somali Per-diem or agency.*\$65 for 2 h then \$30 an hour/);
  });

  test('the roster is exported as a workbook, which imports with nothing changed', async () => {
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.locator('a[href$="roster.xlsx"]').click(),
    ]);
    await getButton(page, 'Import').click();
    await getField(page, 'Roster file').setInputFiles({
      name: download.suggestedFilename(),
      mimeType: 'application/octet-stream',
      buffer: await readFile(await download.path()),
    });
    await expectText(getDialog(page), '0 new, 0 changed, 2 unchanged');
    await submitDialog(page, 'Cancel');
  });

  test('an interpreter is added with hours and time off, and each error is shown at its field', async () => {
    await getButton(page, 'Add interpreter').click();
    await getField(page, 'Name').fill(`Hmong ${MARKUP}`);
    await getField(page, 'ID').fill('hmn1');
    await getField(getDialog(page), 'Language').selectOption('Hmong');
    await getField(page, 'Works set hours').check();
    await getField(page.getByRole('group', { name: 'Friday' }), 'Until').fill('08:00');
    await getButton(page, 'Add time off').click();
    await getField(page, 'Last day').fill('2027-01-15');
    await getButton(page, 'Save').click();
    await expectText(
      getDialog(page),
      /Overtime rate \$ an hour This field is required.*Friday.*This field must end after it starts/,
    );
    expect(await getFocusedElement(page).and(getField(page, 'Overtime rate')).count()).toBe(1);
    await expectAccessiblePage(page);

    await page.keyboard.type('42.5');
    await getField(page.getByRole('group', { name: 'Friday' }), 'Until').fill('00:00');
    await submitDialog(page, 'Save');
    await expectText(
      getRow(page, MARKUP),
      'Mon–Thu 08:00–16:00; Fri 08:00–24:00 Off Jan 11 to Jan 15 8 h regular then $42.50 an hour',
    );
    await expectAccessiblePage(page);
  });

  test('a part-timer joins the staff, and keeps all else', async () => {
    await getButton(page, 'Somali 1').click();
    await getField(page, 'Employment').selectOption('Staff');
    await getField(page, 'Overtime rate').fill('40');
    await submitDialog(page, 'Save');
    expect(await installation.roster.list('main')).toContainEqual(
      expect.objectContaining({ id: 'so1', languages: ['so'], employment: 'full-time', overtimePerHour: 40 }),
    );
  });

  test('an agency address, a feed, the settings and a mail server complete the guide', async () => {
    await selectTab(page, 'Agencies');
    await getRow(page, 'No address').getByRole('button').first().click();
    await getField(page, 'Email addresses').fill('orders@example.org; desk@example.org');
    await expectAccessiblePage(page);
    await submitDialog(page, 'Save');
    await expectText(main, 'orders@example.org, desk@example.org');
    await expectAccessiblePage(page);

    await navigateTo(page, 'Feeds');
    await getButton(page, 'Add feed').click();
    await getField(page, 'Name').fill('Records');
    await getField(page, 'Kind').selectOption('FHIR');
    await getField(page, 'Base URL').fill('https://fhir.example.org/r4');
    await getField(page, 'Authentication').selectOption('Bearer token');
    await getField(page, 'Variable with the token').fill('FHIR_TOKEN');
    await submitDialog(page, 'Add feed');

    await navigateTo(page, 'Settings');
    await getField(page, 'Cut-off').fill('16:30');
    await getField(page, 'Sunday').uncheck();
    await getField(page, 'Emergency target').check();
    await getField(page, 'Share of patients').fill('95');
    await getField(page.getByRole('group', { name: 'Coordinator' }), 'Email addresses').fill('desk@example.org');
    await getButton(page, 'Add on-call number').first().click();
    await getField(page, 'Text alerts to').fill('+1 (612) 555-0100');
    await getField(page, 'On call from').fill('19:00');
    await getField(page, 'Closes').fill('16:10');
    await getButton(page, 'Save settings').click();
    await expectText(
      page.getByRole('group', { name: 'Opening hours' }),
      'This field must be a whole number of planning periods long',
    );
    await expectAccessiblePage(page);
    page.once('dialog', (question) => question.dismiss());
    await page.getByRole('link', { name: 'Roster' }).click();
    await expectText(main, 'You have unsaved changes.');
    await getField(page, 'Closes').fill('17:00');
    await getButton(page, 'Save settings').click();
    await page.getByText('The settings are saved.').waitFor();
    expect((await installation.sites.get('main')).settings).toMatchObject({
      coordinator: { onCall: [{ phone: '+16125550100', from: '19:00', to: '24:00' }] },
      cutOff: '16:30',
      closedWeekdays: ['sun'],
      horizon: { end: '17:00' },
      serviceTargets: { emergency: { share: 0.95 } },
    });

    await page.goto(`${installation.url}/sites/main/set-up`);
    await expectText(main, '4 of 5 required steps are done');
    // The notifier writes this row when it starts with SMTP_URL.
    await installation.dataSource.query('INSERT INTO mail_route (by_smtp, served_at) VALUES (true, now())');
    await expectText(main, /Everything is set up.*Add your locations Optional.*vendors Optional/);
    await page.getByRole('link', { name: 'Open vendors' }).click();
    await page.getByText('Planning penalties', { exact: true }).click();
    expect(await getField(page, 'Penalty if never served').isVisible()).toBe(true);
  });

  test('a new site has pages of its own', async () => {
    await navigateTo(page, 'Sites');
    await getButton(page, 'Add site').click();
    await getField(page, 'Name').fill('East Clinic');
    await getField(page, 'Time zone').selectOption('America/New_York');
    await submitDialog(page, 'Add site');
    await expectAccessiblePage(page);
    await navigateTo(page, 'Roster');
    await getField(page, 'Site').selectOption('East Clinic');
    await expectText(main, 'Nobody is on the roster yet');
    await expectText(page.getByRole('banner'), 'Mon, Jan 11 · 10:00');
  });

  test('an invited user sets a password on a phone, signs out, and signs in by keyboard', async () => {
    await navigateTo(page, 'Users');
    await getButton(page, 'Add user').click();
    await getField(page, 'Name').fill('Coordinator 1');
    await getField(page, 'User name').fill('c1@example.org');
    await expectAccessiblePage(page);
    await getButton(page, 'Save').click();
    const link = await getField(page, 'Link').inputValue();
    await submitDialog(page, 'Done');
    await expectText(getRow(page, 'Coordinator 1'), 'Coordinator East Clinic No password yet');
    await expectAccessiblePage(page);

    const phone = await open(link, PHONE);
    await getButton(phone, 'Choose a password').click();
    await getField(phone, 'New password').fill(PASSWORD);
    await submitDialog(phone, 'Save password');
    await getButton(phone, 'Menu').click();
    await getButton(phone, 'Sign out').click();
    await pressTabUntilFocused(phone, getField(phone, 'User name'));
    await phone.keyboard.type('c1@example.org');
    await phone.keyboard.press('Tab');
    await phone.keyboard.type('not the password\n');
    await expectText(phone.getByRole('alert'), /password/);
    await expectAccessiblePage(phone);
    await getField(phone, 'Password').fill(PASSWORD);
    await phone.keyboard.press('Enter');
    await expectText(phone.getByRole('main'), 'East Clinic');

    await phone.goto(link);
    await expectText(phone.getByRole('alert'), /link/);
    await phone.close();
  });

  test('a token works until it is revoked, and the audit log has both', async () => {
    await navigateTo(page, 'API tokens');
    await getButton(page, 'Create token').click();
    await getField(page, 'Name').fill('Nightly export');
    await getButton(getDialog(page), 'Create token').click();
    const headers = { authorization: `Bearer ${await getField(page, 'Token').inputValue()}` };
    const getResponseStatus = async () => (await fetch(`${installation.url}/api/v1/sites`, { headers })).status;
    await expectAccessiblePage(page);
    await submitDialog(page, 'Done');
    expect(await getResponseStatus()).toBe(200);
    await getButton(page, 'Revoke Nightly export').click();
    await submitDialog(page, 'Revoke');
    expect(await getResponseStatus()).toBe(401);
    await expectText(getFocusedElement(page), 'API tokens');

    await navigateTo(page, 'Audit log');
    await expectText(main, /token\.revoke.*admin@example\.org.*token\.create/);
    await expectAccessiblePage(page);
    await getButton(page, 'site.update').click();
    await expectText(getRow(getDialog(page), 'cutOff'), '"17:00" → "16:30"');
  });
});
