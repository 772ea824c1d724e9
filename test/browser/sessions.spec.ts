import { type Departments, startDepartments } from '#test/department';
import { createWardHospital, PHONE_LINE, SERVICES } from '../wards/hospital.js';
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
  PHONE,
  selectTab,
  submitDialog,
  useBrowser,
} from './browser.js';

describeInBrowser('the Sessions page', () => {
  const { open, signIn } = useBrowser();
  let departments: Departments;

  beforeAll(async () => void (departments = await startDepartments(SERVICES, { DRAGOMAN_SETTLE_MINUTES: '0' })));
  afterAll(() => departments?.stop());

  test('the coordinator settles an unconfirmed call and then corrects its times, audited', async () => {
    const hospital = await createWardHospital(departments, { settings: { vendors: [PHONE_LINE] } });
    const unit = await hospital.unit();
    for (const language of ['so', 'es']) await unit.ask({ language, room: '7' });
    await hospital.advanceTo('11:00');
    const page = await signIn(departments.installation, 'coordinator', hospital.site.id);
    await navigateTo(page, 'Today');
    await expectText(page.getByRole('main'), '2 unconfirmed');
    await navigateTo(page, 'Sessions');
    const row = getRow(page, 'Somali');
    await expectText(row, /Unconfirmed.*Assigned to Synthetic Line/);

    await getButton(row, /^Record outcome/).click();
    await getField(page, 'What happened?').selectOption('The session took place');
    await getField(page, /^Vendor’s interpreter ID/).fill('4471');
    await getField(page, /^Started/).fill('09:05');
    await getField(page, /^Ended/).fill('09:01');
    await getField(page, 'How do you know?').fill(MARKUP);
    await getButton(page, 'Record').click();
    await expectText(getDialog(page), 'must end after it starts');
    await expectAccessiblePage(page);
    await getField(page, /^Ended/).fill('09:20');
    await submitDialog(page, 'Record');

    await selectTab(page, 'All, by day');
    await expectText(row, /Served.*Coordinator.*Synthetic Line.*09:05–09:20/);
    await expectAccessiblePage(page);
    await getButton(row, /^Correct/).click();
    await expectText(getDialog(page), `Interpreter ID 4471 · ${MARKUP}`);
    await getField(page, /^Ended/).fill('09:32');
    await getField(page, 'How do you know?').fill('The nurse checked the call log');
    await submitDialog(page, 'Record');
    await expectText(row, '09:05–09:32');
    const audit = `SELECT detail ->> 'note' AS note FROM console_audit WHERE site_id = $1 AND action = 'visit.settle' ORDER BY id`;
    expect((await hospital.queryRows(audit)).at(-1)).toEqual({ note: 'The nurse checked the call log' });
  });

  test('a unit records a call, and compliance finds and prints it by record number', async () => {
    const hospital = await createWardHospital(departments, { settings: { vendors: [PHONE_LINE] } });
    await hospital.adt('A01', 73319001, 'so', '4W^401^A^MAIN');
    const unit = await hospital.unit();
    await unit.askForBed();
    await hospital.advanceTo('09:20');
    const unitPage = await open(unit.url, PHONE);
    await getButton(unitPage, 'We made the call').click();
    await getField(unitPage, /^Interpreter’s ID/).fill('4471');
    await getField(unitPage, /^Length of the call/).fill('12');
    await expectAccessiblePage(unitPage);
    await submitDialog(unitPage, 'Save');
    await expectText(unitPage.getByRole('main'), 'Finished or cancelled (1)');
    await unitPage.close();

    await hospital.advanceTo('09:25');
    await unit.askForBed({ kind: 'Family meeting' });
    await hospital.advanceTo('11:30');
    const page = await signIn(departments.installation, 'compliance', hospital.site.id);
    await getField(page, 'Record number').fill('73319001');
    await getButton(page, 'Search').click();
    await expectText(getRow(page, 'Consent'), /12 min.*Interpreted.*Phone.*Synthetic Line, interpreter ID 4471/);
    await expectText(getRow(page, 'Family meeting'), 'Gap: no evidence');
    await expectAccessiblePage(page);
    expect(page.url() + (await page.title())).not.toContain('73319001');
    await page.emulateMedia({ media: 'print' });
    expect([await getButton(page, 'Search').isVisible(), await getRow(page, 'Consent').isVisible()]).toEqual([
      false,
      true,
    ]);
  });
});
