import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import type { Page, Route } from 'playwright-core';
import { MllpListener } from '#services/ingest';

import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation, TEST_START } from '#test/installation';
import { startMailServer } from '#test/mail-server';
import { createSiteRecords } from '../../services/console/src/testing/records.js';
import {
  getButton,
  getCard,
  describeInBrowser,
  getDialog,
  expectAccessiblePage,
  expectText,
  getField,
  navigateTo,
  MARKUP,
  getRow,
  submitDialog,
  useBrowser,
} from './browser.js';

function buildRegistrationMessage(controlId: string, language: string, recordNumber = controlId) {
  const segments = [
    `MSH|^~\\&|EHR|MAIN|DRAGOMAN|MAIN|20270111090000||ADT^A04|${controlId}|P|2.5.1`,
    'EVN|A04|20270111090000',
    `PID|1||${recordNumber && `${recordNumber}^^^MAIN^MR`}||SYNTHETIC^${MARKUP}||19800101|F|||||||${language}`,
    `PV1|1|E|ED^1${'|'.repeat(16)}V${controlId}`,
  ];
  return segments.join('\r');
}

describeInBrowser('the IT pages in a browser', () => {
  const { signIn } = useBrowser();
  let installation: Installation;
  let records: Awaited<ReturnType<typeof createSiteRecords>>;
  let mail: Awaited<ReturnType<typeof startMailServer>>;
  let feed: Socket;
  let page: Page;
  let main: ReturnType<Page['getByRole']>;

  beforeAll(async () => {
    const unknownUser = Object.assign(new Error('no such user'), { responseCode: 550 });
    mail = await startMailServer({
      onRcptTo: ({ address }, _session, done) => done(address.startsWith('gone@') ? unknownUser : null),
    });
    installation = await startInstallation({
      services: ['console', 'ingest', 'notifier'],
      env: { SMTP_URL: mail.url },
    });
    records = await createSiteRecords(installation, 'main', { it: { emails: ['gone@example.org'] } });
    const { port } = installation.host.get('ingest', MllpListener);
    feed = connect(port, '127.0.0.1');
    for (const text of [
      buildRegistrationMessage('GOOD1', 'es'),
      buildRegistrationMessage('ODD1', 'ZZLOCAL'),
      buildRegistrationMessage('BAD1', 'es', ''),
    ]) {
      feed.write(`\x0b${text}\x1c\r`);
      await once(feed, 'data');
    }
    await installation.waitUntilIdle();
    page = await signIn(installation, 'it');
    await getButton(page, 'Not now').click();
    main = page.getByRole('main');
  });
  afterAll(async () => {
    feed?.destroy();
    await installation?.stop();
    await mail?.stop();
  });

  const findAuditEntries = (action: string) =>
    installation.dataSource.query('SELECT actor FROM console_audit WHERE action = $1', [action]);

  test('monitoring shows the feed’s traffic, and which services are down', async () => {
    await expectText(main, /^Monitoring.*Services running 3 of 6/);
    await expectText(main, 'Last hour 3 messages Errors, last hour 1 error');
    await expectText(getRow(getCard(page, 'Services'), 'Ingest'), 'Running');
    await expectText(getRow(getCard(page, 'Services'), 'Optimizer'), 'Down');
    await expectAccessiblePage(page);
  });

  test('when the server stops answering, nothing is still shown as running', async () => {
    await page.route('**/api/v1/system', (route) => route.abort());
    await expectText(main, 'This may be out of date Dragoman cannot be reached.');
    await expectText(getRow(getCard(page, 'Services'), 'Ingest'), 'Unknown');
    expect(await main.innerText()).not.toMatch(/3 of 6/);
    await page.unroute('**/api/v1/system');
    await expectText(getRow(getCard(page, 'Services'), 'Ingest'), 'Running');
  });

  test('an error leads to the rejected message, whose content shows only on request and is audited', async () => {
    await page.getByRole('link', { name: '1 error' }).click();
    await expectText(getRow(page, 'BAD1'), /ADT\^A04.*Rejected.*PID-3.*Jan 11, 2027, 09:00:00/);
    expect(await getRow(page, 'GOOD1').count()).toBe(0);
    await expectAccessiblePage(page);

    await getButton(page, 'BAD1').click();
    await expectText(getDialog(page), 'Why it was rejected');
    expect(await findAuditEntries('journal.view')).toEqual([]);
    await getButton(page, 'Show message').click();
    await expectText(getDialog(page), `SYNTHETIC^${MARKUP}`);
    await getButton(page, 'Reprocess').click();
    await expectText(getDialog(page), 'Read again: 0 applied, 0 ignored, 1 rejected.');
    expect(await findAuditEntries('journal.view')).toEqual([{ actor: 'it@example.org' }]);
    await expectAccessiblePage(page);
    await submitDialog(page, 'Close');

    await getField(page, 'Outcome').selectOption('Any');
    await getField(page, 'Control ID').fill('GOOD');
    await getField(page, 'From').fill('2027-01-11T08:59');
    await getField(page, 'Until').fill('2027-01-11T09:01');
    await getButton(page, 'Search').click();
    await expectText(getRow(page, 'GOOD1'), 'Applied');
    await getField(page, 'Control ID').fill('NONE');
    await page.keyboard.press('Enter');
    await expectText(main, 'No message matches');
  });

  test('an unknown language code is mapped', async () => {
    await navigateTo(page, 'Language review');
    await expectText(getRow(page, 'ZZLOCAL'), 'Not known');
    await expectAccessiblePage(page);
    await getButton(page, 'Choose language for ZZLOCAL').click();
    await getField(getDialog(page), 'Language').selectOption('Somali');
    await submitDialog(page, 'Save');
    await expectText(getRow(page, 'ZZLOCAL'), 'Somali By it@example.org');
  });

  test('a dead letter is retried, and another is discarded after a question', async () => {
    const [first] = [await records.insertDeadLetter(), await records.insertDeadLetter()];
    await navigateTo(page, 'Dead letters');
    await expectText(page.getByRole('row').last(), 'Optimizer it failed');
    await expectAccessiblePage(page);
    await getButton(page, /^Retry/)
      .last()
      .click();
    await page.getByText('It is being tried again').waitFor();
    await getButton(page, /^Discard/)
      .first()
      .click();
    await submitDialog(page, 'Discard');
    const left = await installation.dataSource.query('SELECT id FROM event_dead_letter');
    expect(left).toEqual([{ id: first }]);
    expect(await getButton(page, /^Retry/).getAttribute('aria-disabled')).toBe('true');
  });

  test('an alert shows while it is open, and its failed delivery can be sent again', async () => {
    const alert = { key: 'browser', audience: 'it', summary: `Trouble ${MARKUP}`, detail: 'Synthetic.' } as const;
    await installation.publish('alert.changed', { ...alert, state: 'firing', at: TEST_START });
    await navigateTo(page, 'Alerts');
    await expectText(getRow(getCard(page, 'Open'), 'Trouble'), `Trouble ${MARKUP} Synthetic. Open IT Jan 11, 09:00`);
    await expectAccessiblePage(page);

    await navigateTo(page, 'Deliveries');
    await expectText(getRow(page, 'Trouble'), /Failed.*no such user/);
    await createSiteRecords(installation, 'main', { it: { emails: ['it@example.org'] } });
    await getButton(page, /^Alert Trouble/).click();
    await expectAccessiblePage(page);
    await submitDialog(page, 'Send again now');
    await waitUntil(() =>
      expect(
        mail
          .to('it@example.org')
          .map(({ subject }) => subject)
          .join(),
      ).toContain('Trouble'),
    );
    await expectText(getRow(page, 'Trouble'), 'it@example.org Sent');
  });

  test('a feed is added and its reading is changed, with errors shown inside folded sections', async () => {
    await navigateTo(page, 'Feeds');
    await expectText(getRow(page, 'Default HL7 feed'), 'Every sender that no other feed takes On');
    await getButton(page, 'Add feed').click();
    await getField(page, 'Name').fill('North clinic');
    await getButton(page, 'Add sender').click();
    await getField(page, 'Facility (MSH-4)').fill('NORTH');
    await submitDialog(page, 'Add feed');
    await expectText(getRow(page, 'North clinic'), 'north-clinic HL7 v2 any application at NORTH On');
    await expectAccessiblePage(page);

    await getButton(page, 'North clinic').click();
    const section = page.getByText('Language and need for an interpreter');
    await section.click();
    await getField(page, 'Language fields').fill('ZPD-3, nonsense');
    await getButton(page, 'Add language code').click();
    await getField(page, 'Code').fill('SOM1');
    await getField(getDialog(page), 'Language').selectOption('Somali');
    await section.click();
    await getButton(page, 'Save').click();
    await expectText(getDialog(page), 'Language fields This field must name an HL7 field');
    await expectAccessiblePage(page);
    await getField(page, 'Language fields').fill('ZPD-3, PID-15');
    await submitDialog(page, 'Save');
    expect(await installation.feeds.list('main')).toMatchObject([
      { settings: { languageFields: ['ZPD-3', 'PID-15'], languageCodes: { SOM1: 'so' } } },
    ]);
  });

  test('a jump of the clock is shown, and confirmed as the time that was shown', async () => {
    const administratorPage = await signIn(installation, 'administrator', null);
    const clockDoubt = { trustedAt: '2026-11-02T15:00:00.000Z', reading: TEST_START };
    await administratorPage.route('**/api/v1/system', async (route) =>
      route.fulfill({ json: { ...(await (await route.fetch()).json()), clockDoubt } }),
    );
    await administratorPage.goto(`${installation.url}/sites/main/monitoring`);
    await expectText(
      administratorPage.getByRole('main').getByRole('alert'),
      /The clock has jumped.*January 11, 2027.*November 2, 2026/,
    );
    await expectAccessiblePage(administratorPage);
    await getButton(administratorPage, 'The clock is right').click();
    await submitDialog(administratorPage, 'Confirm the time');
    await administratorPage.unrouteAll({ behavior: 'ignoreErrors' });
    await administratorPage.close();
    const confirmed = `SELECT subject FROM console_audit WHERE action = 'clock.confirm'`;
    expect(await installation.dataSource.query(confirmed)).toEqual([{ subject: new Date(TEST_START).toISOString() }]);
  });

  test('a page shows that it is loading, then why it failed, and recovers on request', async () => {
    const pendingRoute = new Promise<Route>((resolve) => page.route('**/language-reviews', resolve, { times: 1 }));
    await page.goto(`${installation.url}/sites/main/languages`);
    const route = await pendingRoute;
    await expectText(main.getByRole('status'), 'Loading');
    await page.route('**/language-reviews', (retriedRoute) =>
      retriedRoute.fulfill({ status: 502, body: '<h1>Bad gateway</h1>' }),
    );
    await route.abort();
    await expectText(main.getByRole('alert'), 'This could not be loaded Dragoman cannot be reached.');
    await expectAccessiblePage(page);
    await page.unroute('**/language-reviews');
    await getButton(page, 'Try again').click();
    await getRow(page, 'ZZLOCAL').waitFor();
  });

  test('a session that has ended gives way to sign-in, at the same address', async () => {
    installation.clock.advanceMinutes(25 * 60);
    await expectText(page.locator('h1'), 'Sign in');
    expect(page.url()).toMatch(/\/sites\/main\/languages$/);
    expect(await main.innerText()).not.toContain('ZZLOCAL');
  });
});
