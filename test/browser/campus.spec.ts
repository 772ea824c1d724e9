import type { Page } from 'playwright-core';
import { SERVICE_NAMES } from '#platform';
import {
  type Department,
  type Departments,
  createDailyHours,
  MONDAY,
  createFullTimer,
  startDepartments,
  toTestInstant,
  TUESDAY,
} from '#test/department';
import {
  getButton,
  getCard,
  describeInBrowser,
  getDialog,
  expectAccessiblePage,
  expectText,
  getField,
  navigateTo,
  waitWithPolling,
  getRow,
  selectTab,
  submitDialog,
  useBrowser,
} from './browser.js';

describeInBrowser('a department on a campus', () => {
  const { signIn } = useBrowser();
  let departments: Departments;
  let department: Department;
  let page: Page;

  beforeAll(async () => {
    departments = await startDepartments([...SERVICE_NAMES]);
    const roster = [
      createFullTimer('Ana'),
      createFullTimer('Bea'),
      createFullTimer('Cawo', { languages: ['so'], weeklyHours: createDailyHours(['18:00', '22:00']) }),
    ];
    department = await departments.open({ siteId: 'main', roster, settings: { solveSeconds: 2 } });
    page = await signIn(departments.installation, 'coordinator');
    await getButton(page, 'Not now').click();
  });
  afterAll(() => departments?.stop());

  const getGroup = (name: string) => page.getByRole('group', { name, exact: true });

  test('describes itself: all night, two buildings, a vendor, a rate card and a per-diem', async () => {
    await navigateTo(page, 'Settings');
    await getField(page, 'Open 24 hours').check();
    for (const name of ['Main', 'Northside']) {
      await getButton(page, 'Add location').click();
      await page.keyboard.type(name);
    }
    await getButton(page, 'Add vendor').click();
    await page.keyboard.type('Phone line');
    await getField(page, 'Price').fill('4');
    await getButton(page, 'Save settings').click();
    await page.getByText('The settings are saved.').waitFor();

    await department.book('11:00', MONDAY, { location: 'PEDS', unit: 'PEDS', facility: 'NS' });
    await page.reload();
    await getField(getGroup('Units without a location'), 'PEDS, NS').selectOption('Northside');
    await expectAccessiblePage(page);
    await getButton(page, 'Save settings').click();
    await page.getByText('The settings are saved.').waitFor();
    expect((await departments.installation.sites.get('main')).settings).toMatchObject({
      horizon: { start: '00:00', end: '24:00' },
      vendors: [{ name: 'Phone line', mode: 'phone', pricePerMinute: 4 }],
      units: [{ unit: 'PEDS', facility: 'NS', placeId: 'place-2' }],
    });

    await navigateTo(page, 'Roster');
    await getButton(page, 'Add interpreter').click();
    await getField(getDialog(page), 'Name').fill('Dee');
    await getField(getDialog(page), 'Language').selectOption('American Sign Language');
    await getField(page, 'Employment').selectOption('Per-diem or agency');
    await getField(page, 'Paid').selectOption('By the hour');
    await getField(page, 'Hourly rate').fill('60');
    await getField(getDialog(page), 'Agency').selectOption('None: our own per-diem');
    await getField(page, 'Email').fill('dee@example.org');
    await submitDialog(page, 'Save');
    await expectText(getRow(page, 'Dee'), /Our own per-diem.*\$60 an hour at least 2 h/);

    await selectTab(page, 'Agencies');
    await getButton(page, 'Agency').click();
    await getField(page, 'Charges for a late cancellation').check();
    await getButton(page, 'Add rate').click();
    await getField(page, '$ an hour').fill('70');
    await expectAccessiblePage(page);
    await submitDialog(page, 'Save');
    await expectText(getRow(page, 'agency@example.org'), 'Rate card, from $70 an hour fee if cancelled within 24 h');
  });

  test('drags a visit to another row, and moves it back by keyboard', async () => {
    await navigateTo(page, 'Today');
    const entry = getCard(page, 'Queue').getByRole('button', { name: /Spanish/ });
    await expectText(entry, /Northside, PEDS → (Ana|Bea)/);
    const [assignedInterpreter, otherInterpreter] = (await entry.innerText()).includes('Ana')
      ? ['Ana', 'Bea']
      : ['Bea', 'Ana'];
    const session = getButton(getCard(page, 'Timeline'), /^Northside, PEDS/);
    await session.dragTo(getCard(page, 'Timeline').getByRole('button', { name: new RegExp(`^${otherInterpreter}`) }));
    await submitDialog(page, 'Reassign');
    await expectText(entry, `→ ${otherInterpreter}`);

    await session.press('m');
    await page.getByRole('radio', { name: new RegExp(`^${assignedInterpreter}`) }).check();
    await submitDialog(page, 'Reassign');
    await expectText(entry, `→ ${assignedInterpreter}`);
  });

  test('sees first who has nobody, and calls someone in for them', async () => {
    await department.registerArrival({ language: 'ase', location: 'ED 4' });
    await expectText(getCard(page, 'Needs attention (1)'), /No interpreter in time American Sign Language.*ED 4/);
    expect(await getButton(page, /^Use phone/).count()).toBe(0);
    await getField(page, 'Search the board').fill('sign');
    await expectText(getCard(page, 'Queue'), /Waiting now \(1\).*Coming up \(0\)/);
    await expectAccessiblePage(page);

    await getButton(getCard(page, 'Needs attention (1)'), /^Assign/).click();
    await page.getByRole('radio', { name: /Call in Dee/ }).check();
    await submitDialog(page, 'Call in and assign');
    await waitWithPolling(page, getCard(page, 'Needs attention (1)').waitFor({ state: 'detached' }));
    await department.settle();
    expect((await department.getSubjectsTo('dee')).join()).toMatch(/called in/);
  });

  test('stretches a block, books one job ahead, and is shown the fee before cancelling it', async () => {
    await department.book('18:00', TUESDAY, { language: 'ase' });
    await navigateTo(page, 'Tomorrow');
    await getButton(page, 'Plan now').click();
    await expectText(getCard(page, 'Shifts by language'), /Dee In the plan 1[78]:\d\d–\d\d:\d\d · \$120/);
    await getButton(page, /^Hours for Dee/).click();
    await getField(page, 'From').fill('18:00');
    await getField(page, 'Until').fill('18:30');
    await expectText(getDialog(page), 'These hours cost $120, against $120. The minimum of 2 h is billed.');
    await getField(page, 'From').fill('17:00');
    await getField(page, 'Until').fill('20:00');
    await expectText(getDialog(page), 'These hours cost $180, against $120.');
    await submitDialog(page, 'Try these hours');
    await expectText(getCard(page, 'Shifts by language'), 'Dee Added by a coordinator 17:00–20:00 · $180');

    await getButton(page, 'Book a shift').click();
    await getField(getDialog(page), 'Language').selectOption('Korean');
    await getField(page, 'From').fill('08:00');
    await expectText(getDialog(page), '$210');
    await submitDialog(page, 'Order now');
    await expectAccessiblePage(page);
    await navigateTo(page, 'Week');
    await expectText(getRow(page, 'Tue, Jan 12'), '0 of 1 $210');
    await expectAccessiblePage(page);

    await navigateTo(page, 'Tomorrow');
    await getButton(getCard(page, 'Answers from Agency'), /^Cancel /).click();
    await submitDialog(page, 'Cancel and pay $140');
    expect(await department.getInvoices(TUESDAY)).toMatchObject([{ total: 140 }]);
  });

  test('books for one visit, and the order follows it when it moves', async () => {
    const requestId = await department.book('13:00', TUESDAY, { language: 'ko' });
    await page.reload();
    await getButton(page, /^Book for this visit 13:00–14:00 Korean/).click();
    await expectText(getDialog(page), '$140');
    await submitDialog(page, 'Order now');
    await department.publishRequest(requestId, { start: toTestInstant('15:00', TUESDAY).toISOString() });
    await page.reload();
    await expectText(
      page.getByRole('main'),
      /has moved The new hours are 15:00–16:00.*Expected to cover 18:00 Clinic 4/,
    );
    await expectAccessiblePage(page);
    await getButton(page, /^Move the booking/).click();
    await submitDialog(page, 'Move the booking');
    await expectText(getCard(page, 'Answers from Agency'), '15:00–16:00');
  });

  test('enters premiums, travel and a new rate, sees them in the price of a block, and adds a credit', async () => {
    await navigateTo(page, 'Roster');
    await getButton(page, /Dee/).first().click();
    await page.getByText('Premiums, travel and rate changes').click();
    await getField(page, 'Costs more in the evening and at night').check();
    await getField(page, 'Evening premium, as an amount').fill('10');
    await getField(page, 'Is paid for travel').check();
    await getField(page, 'Travel time').fill('30');
    await getButton(page, 'Add rate change').click();
    await getField(page, 'Starts on').fill(TUESDAY);
    await page.getByLabel('New rate').fill('80');
    await page.getByLabel('Billing increment').fill('15');
    await expectAccessiblePage(page);
    await submitDialog(page, 'Save');

    await navigateTo(page, 'Tomorrow');
    await getButton(page, /^Hours for Dee/).click();
    await getField(page, 'From').fill('17:00');
    await getField(page, 'Until').fill('21:00');
    await expectText(
      getDialog(page),
      /These hours cost \$390.*includes \$30 for evening, weekend or holiday hours and \$40 for travel.*\$22.50 for each 15 min/,
    );
    await submitDialog(page, 'Try these hours');
    await expectText(getCard(page, 'Shifts by language'), '17:00–21:00 · $390');

    await navigateTo(page, 'Reports');
    await selectTab(page, 'Agency invoices');
    await getButton(page, 'Add an adjustment').click();
    await getField(page, 'Payee').selectOption('Agency');
    await getField(page, 'Amount').fill('-34');
    await getField(page, 'Reason').fill('Came 30 minutes late');
    await expectAccessiblePage(page);
    await submitDialog(page, 'Save');
    await expectText(getCard(page, 'Adjustments'), /Came 30 minutes late.*−\$34.00/);
    await expectAccessiblePage(page);
  });
});
