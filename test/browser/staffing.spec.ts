import { readFile } from 'node:fs/promises';
import type { Page } from 'playwright-core';
import { SERVICE_NAMES } from '#platform';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { startMailServer } from '#test/mail-server';
import {
  getButton,
  getCard,
  describeInBrowser,
  getDialog,
  expectAccessiblePage,
  expectText,
  getField,
  getFocusedElement,
  navigateTo,
  MARKUP,
  PHONE,
  waitWithPolling,
  getRow,
  selectTab,
  submitDialog,
  pressTabUntilFocused,
  useBrowser,
} from './browser.js';

const STAFF = { employment: 'full-time' as const, languages: ['es'], regularMinutes: 240, overtimePerHour: 40 };
const PART_TIME = { employment: 'part-time' as const, languages: ['ksw'], includedMinutes: 120, extraPerHour: 60 };

/** One hospital on all six services. The tests follow each other through its Monday, from 09:00 in Chicago. */
describeInBrowser('a day of the coordinator, the agency and an interpreter in a browser', () => {
  const { open, signIn } = useBrowser();
  let installation: Installation;
  let mail: Awaited<ReturnType<typeof startMailServer>>;
  let page: Page;
  let main: ReturnType<Page['getByRole']>;

  beforeAll(async () => {
    mail = await startMailServer();
    installation = await startInstallation({ env: { SMTP_URL: mail.url } });
    const horizon = { start: '08:00', end: '12:00', periodMinutes: 60 };
    const settings = { horizon, priors: { emergencyArrivalsPerHour: { ksw: 0.3 } }, remote: { pricePerMinute: 20 } };
    await installation.sites.save({ id: 'main', name: `Hospital ${MARKUP}`, timeZone: 'America/Chicago', settings });
    await installation.agencies.save('main', [
      { id: 'agency', name: 'Synthetic Agency', emails: ['agency@example.org'] },
    ]);
    await installation.roster.save('main', [
      ...[1, 2].map((number) => ({
        id: `es${number}`,
        name: `Spanish ${number}`,
        email: `es${number}@example.org`,
        ...STAFF,
      })),
      { id: 'ksw1', name: 'Karen 1', fixedCost: 60, ...PART_TIME },
      { id: 'ksw2', name: `Karen 2 ${MARKUP}`, fixedCost: 5000, ...PART_TIME },
    ]);
    await installation.restart([...SERVICE_NAMES]);
    page = await signIn(installation, 'coordinator');
    await getButton(page, 'Not now').click();
    main = page.getByRole('main');
  });
  afterAll(async () => {
    await installation?.stop();
    await mail?.stop();
  });

  const waitForMailedLink = (address: string, path: string) =>
    waitUntil(
      () =>
        mail
          .to(address)
          .at(-1)
          .text.match(new RegExp(`http\\S+/${path}/\\S+`))[0],
    );

  test('the coordinator plans tomorrow, sees what another hire would cost, and orders only after confirming', async () => {
    await navigateTo(page, 'Tomorrow');
    await expectText(main, /Tuesday, January 12.*No plan yet.*Jan 11, 17:00/);
    await expectAccessiblePage(page);
    await getButton(page, 'Plan now').click();
    await expectText(main, /Draft: nothing is ordered yet.*Booked shifts 1 \$60 for per-diem/);
    await expectText(getCard(page, 'Shifts by language'), /Karen 1 In the plan.*Without Karen 1 the day/);

    await getButton(page, /^Show 1 not booked/).click();
    await getButton(page, /^Add Karen 2/).click();
    await expectText(
      main,
      /Draft.*Booked shifts 2 \$5,060 for per-diem.*Up from 1 Expected cash cost \$5,\d{3}.*Up from \$\d{1,3} /,
    );
    await expectText(getFocusedElement(page), /^Remove Karen 2/);
    await expectText(
      main,
      /In person \d+% \d+% by phone or video.*Karen 1 In the plan \$60 fee · Synthetic Agency Without Karen 1/,
    );
    await expectAccessiblePage(page);

    await getButton(page, 'Approve and order').click();
    await expectText(getDialog(page), `Karen 2 ${MARKUP}`);
    await expectText(getDialog(page), 'Total fees $5,060');
    await expectAccessiblePage(page);
    await submitDialog(page, 'Cancel');
    expect(await installation.getPublishedEvents('plan.approve')).toEqual([]);

    await getButton(page, 'Approve and order').click();
    await submitDialog(page, 'Send order');
    await expectText(main, 'Ordered on Jan 11, 09:00 2 shifts are still awaiting an answer.');
  });

  test('the agency answers from its mail on a phone, and the coordinator sees the answers', async () => {
    const agency = await open(await waitForMailedLink('agency@example.org', 'order'), PHONE);
    await expectText(
      agency.getByRole('main'),
      /Please answer for 2 interpreters.*Karen 1 Line 1 Awaiting answer Language Karen \(S'gaw\) Hours 08:00–12:00 Report to Hospital .*Fee \$60 for 2 h/,
    );
    await expectAccessiblePage(agency);
    await getButton(agency, 'Accept Karen 1').click();
    await expectText(agency.getByRole('main'), 'Please answer for 1 interpreter ');

    await getButton(agency, /^Substitute Karen 2/).click();
    await getField(getDialog(agency), 'Name').fill('Stand-in 1');
    await getField(getDialog(agency), /Mobile phone/).fill('555');
    await getButton(agency, 'Send answer').click();
    await expectText(getDialog(agency), /Mobile phone.*This field must be a number with its country code/);
    await expectAccessiblePage(agency);
    await getField(getDialog(agency), /Mobile phone/).fill('+1 (612) 555-0100');
    await submitDialog(agency, 'Send answer');
    await expectText(agency.getByRole('main'), 'You have answered every line');
    await agency.close();

    await expectText(
      getCard(page, 'Answers from Synthetic Agency'),
      /Karen 1 Accepted.*Stand-in 1 for Karen 2.* Accepted/,
    );
    await expectAccessiblePage(page);
  });

  test('dropping an ordered hire only proposes a change until it is approved', async () => {
    await getButton(page, /^Remove Karen 2/).click();
    await expectText(main, 'A change is proposed 1 to cancel.');
    await getButton(page, /^Undo the choice of Karen 2/).dblclick();
    await expectText(main, 'Every shift has been answered.');
    await getButton(page, /^Remove Karen 2/).dblclick();
    await expectText(main, 'A change is proposed 1 to cancel.');
    await getButton(page, 'Discard change').dblclick();
    await expectText(main, 'Every shift has been answered.');
    await getButton(page, /^Remove Karen 2/).click();
    await expectText(main, 'A change is proposed 1 to cancel.');
    await getButton(page, 'Approve change').click();
    await expectText(getDialog(page), 'To cancel Stand-in 1');
    await submitDialog(page, 'Send change');
    await expectText(getCard(page, 'Answers from Synthetic Agency'), /amendment 1.*Stand-in 1.*Cancelled/);
  });

  test('a request is added by keyboard alone, for a time on the hospital’s clock', async () => {
    await pressTabUntilFocused(page, page.getByRole('link', { name: 'Today' }));
    await page.keyboard.press('Enter');
    await expectText(getFocusedElement(page), /^Today$/);
    await expectText(main, /Monday, January 11 · 09:00.*Nobody is waiting/);

    await pressTabUntilFocused(page, getButton(page, 'Add request'));
    await page.keyboard.press('Enter');
    await getDialog(page).waitFor();
    await page.keyboard.press('Escape');
    await expectText(getFocusedElement(page), 'Add request');

    await page.keyboard.press('Enter');
    await getDialog(page).waitFor();
    await page.keyboard.type('Spanish');
    await pressTabUntilFocused(page, getField(page, /Location/));
    await page.keyboard.type(MARKUP);
    await pressTabUntilFocused(page, getField(page, /Schedule for a later time/));
    await page.keyboard.press('Space');
    await pressTabUntilFocused(page, getField(page, 'Time'));
    await page.keyboard.type('1000A');
    await expectAccessiblePage(page);
    await page.keyboard.press('Enter');
    await expectText(getCard(page, 'Queue'), `Coming up (1) Spanish 10:00 Emergency · ${MARKUP} → Spanish`);
    await expectAccessiblePage(page);
  });

  test('the coordinator reassigns a visit, and it moves again when that interpreter falls sick', async () => {
    const entry = getCard(page, 'Queue').getByRole('button');
    await entry.click();
    await expectAccessiblePage(page);
    await getButton(page, 'Reassign').click();
    await page.getByRole('radio', { name: /Spanish 2/ }).check();
    expect(await page.getByRole('radio', { name: /Karen/ }).count()).toBe(0);
    await expectAccessiblePage(page);
    await submitDialog(page, 'Reassign');
    await expectText(entry, '→ Spanish 2');

    await getButton(getCard(page, 'Timeline'), /^Spanish 2/).click();
    await submitDialog(page, 'Mark sick');
    await expectText(entry, '→ Spanish 1');
    await expectText(getCard(page, 'Timeline'), 'Spanish 2 Spanish Sick');
  });

  test('the interpreter accepts, checks in and checks out on a phone that loads none of the console', async () => {
    const phone = await open(await waitForMailedLink('es1@example.org', 'me'), PHONE);
    const assignment = phone.getByRole('article');
    await expectText(assignment, /^10:00–.*Emergency · Spanish/);
    await expectAccessiblePage(phone);
    await getButton(phone, 'Get my calendar address').waitFor();
    const loaded = await phone.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .map(({ name }) => name)
        .join(),
    );
    expect(loaded).toMatch(/schedule\.page/);
    expect(loaded).not.toMatch(/session-gate|series-chart/);

    await getButton(phone, 'Decline').click();
    await submitDialog(phone, 'Cancel');
    await getButton(phone, 'Accept').click();
    await expectText(assignment, 'Accepted');
    installation.clock.advanceMinutes(60);
    await getButton(phone, 'Check in').click();
    await expectText(assignment, /In session.*checked in 10:00/);
    await waitWithPolling(page, getButton(getCard(page, 'Timeline'), /10:00–.*in session$/).waitFor());

    installation.clock.advanceMinutes(30);
    await getButton(phone, 'Check out').click();
    await expectText(phone.getByRole('main'), 'Finished or cancelled (1)');
    await phone.close();
    await expectText(main, 'Served 1 Average wait 0 min');
  });

  test('a link that has expired or is damaged says so, and shows nothing else', async () => {
    const expired = await installation.links.createUrl(
      'interpreter',
      { siteId: 'main', subjectId: 'es1' },
      new Date(installation.clock.now().getTime() - 60_000),
    );
    const phone = await open(expired, PHONE);
    await expectText(phone.getByRole('main'), /^My assignments This link has expired/);
    await expectAccessiblePage(phone);
    await phone.goto(`${installation.url}/order/damaged`);
    await expectText(phone.getByRole('main'), /^Interpreter order This link does not work/);
    await phone.close();
  });

  test('the reports hold the session, on the page and as CSV', async () => {
    await navigateTo(page, 'Reports');
    await expectText(main, /Cash total .*Billed \$0.00 .*Owed .*Estimated /);
    await expectAccessiblePage(page);
    await selectTab(page, 'Agency invoices');
    await expectText(main, 'Nothing to invoice');
    await selectTab(page, 'Language access');
    await expectText(getRow(page, 'Jan 11, 10:00'), /Spanish Emergency.*0 min In person Spanish 1 Served/);
    await expectAccessiblePage(page);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'Download CSV' }).click(),
    ]);
    expect(await readFile(await download.path(), 'utf8')).toContain('Spanish 1');

    await getField(page, 'First day').fill('2027-02-01');
    await expectText(page.getByRole('alert'), 'Choose another period');
  });

  test('the forecasts show arrivals by language, and what higher rates would do', async () => {
    await navigateTo(page, 'Forecasts');
    await expectText(getRow(getCard(page, 'Arrivals by language'), 'Karen'), /Karen \(S'gaw\) 7\.2 \d+ to \d+/);
    await expectAccessiblePage(page);
    await selectTab(page, 'Session lengths');
    await expectText(main, 'Too few sessions so far');
    await selectTab(page, 'What if');
    await getButton(page, 'Calculate').click();
    await expectText(getCard(page, 'Fixed cost of a shift'), /As now 1 1 Karen/);
    await expectAccessiblePage(page);
  });

  test('the order is among the deliveries, and the pages of other roles stay closed', async () => {
    await navigateTo(page, 'Deliveries');
    await expectText(getRow(page, 'agency@example.org').last(), /^Order.*Sent/);
    await expectAccessiblePage(page);
    expect(await page.getByRole('link', { name: /Journal|Users/ }).count()).toBe(0);
    await page.goto(`${installation.url}/sites/main/journal`);
    await expectText(main, 'Your role does not include this page');
  });
});
