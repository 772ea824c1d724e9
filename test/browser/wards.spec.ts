import type { Page } from 'playwright-core';
import { toTestInstant, type Departments, createFullTimer, startDepartments } from '#test/department';
import { ANA, createWardHospital, PHONE_LINE, SERVICES, SURNAME } from '../wards/hospital.js';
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
  PHONE,
  getRow,
  submitDialog,
  useBrowser,
  waitWithPolling,
} from './browser.js';

describeInBrowser('a unit and its interpreter, each on a phone', () => {
  const { open, signIn } = useBrowser();
  let departments: Departments;
  let hospital: Awaited<ReturnType<typeof createWardHospital>>;
  let coordinator: Page;
  let unit: Page;

  beforeAll(async () => {
    departments = await startDepartments(SERVICES, { DRAGOMAN_SETTLE_MINUTES: '0' });
    hospital = await createWardHospital(departments, {
      roster: [
        { ...ANA, lunch: { at: '12:00', minutes: 30 } },
        createFullTimer('marked', { name: MARKUP, languages: ['so'] }),
      ],
      settings: {
        places: [
          { id: 'MAIN', name: 'Main building' },
          { id: 'NORTH', name: 'North clinic' },
        ],
        units: [{ unit: '4W', callBack: '555-0144' }],
        vendors: [PHONE_LINE],
        patientNames: {},
        coordinatorPhone: '555-0111',
      },
    });
    await hospital.adt('A01', 1, 'es', '4W^401^A^MAIN');
    await hospital.adt('A01', 2, 'so', '4W^407^B^MAIN');
    coordinator = await signIn(departments.installation, 'coordinator', hospital.site.id);
  });
  afterAll(() => departments?.stop());

  async function requestInterpreter(...buttonNames: RegExp[]) {
    for (const buttonName of buttonNames) await getButton(unit, buttonName).click();
  }

  test('the coordinator makes a link, with which the unit asks in three taps and cancels', async () => {
    await navigateTo(coordinator, 'Unit links');
    await getButton(coordinator, 'Link for a unit').click();
    await getField(coordinator, 'Known units').selectOption('4W, MAIN');
    await getButton(coordinator, 'Make link').click();
    await getDialog(coordinator).getByAltText('QR code of the link').waitFor();
    unit = await open(await getField(coordinator, 'Link').inputValue(), PHONE);
    await submitDialog(coordinator, 'Done');

    await getCard(unit, 'Which patient?').waitFor();
    await requestInterpreter(/^407 B/, /^Now/, /^Short question/);
    await expectText(unit.getByRole('article'), MARKUP);
    await expectAccessiblePage(unit);
    await getButton(unit, 'Cancel request').click();
    await submitDialog(unit, 'No longer needed');
    await expectText(unit.getByRole('main'), 'Finished or cancelled (1)');

    await requestInterpreter(/^401 A/, /^09:30/, /^Consent/);
    await expectText(unit.getByRole('article'), /401 A · Spanish.*Ana Ruiz: expected at 09:30, not confirmed/);
  });

  test('the interpreter finds the patient, runs late, and says how it ended', async () => {
    const phone = await open(await hospital.pageUrlOf('ana'), PHONE);
    const assignment = phone.getByRole('article');
    await expectText(
      phone.getByRole('main'),
      /Lunch 12:00–12:30.*Main building, 4W, room 401, bed A.*Consent.*555-0144/,
    );
    await getButton(phone, 'Show the patient’s name').click();
    await getButton(phone, 'Send me a code').click();
    await expectText(getDialog(phone), 'Your code is on its way');
    await hospital.settle();
    await getField(phone, 'Code').fill(await hospital.codeSentTo('ana'));
    await submitDialog(phone, 'Show the name');
    await expectText(assignment, SURNAME);
    await expectAccessiblePage(phone);

    await getButton(phone, 'Running late').click();
    await submitDialog(phone, 'Report delay');
    await expectText(unit.getByRole('article'), 'Ana Ruiz: coming at 09:40');
    const wall = await open(
      (await hospital.api.fetchBody('POST /sites/:siteId/links', { body: { name: 'Office', ward: null } })).url,
    );
    await expectText(
      wall.getByRole('main'),
      /Next two hours \(1\).*Spanish 4W · Inpatient 09:30 Ana Ruiz, 09:40.*Free now \(2\)/,
    );
    await wall.close();

    await hospital.advanceTo('09:40');
    await getButton(phone, 'Check in').dblclick();
    await getButton(phone, 'Undo check-in').click();
    await expectText(phone.getByRole('main'), 'Accepted');
    await getButton(phone, 'Check in').click();
    await getButton(phone, 'Undo check-in').waitFor();
    await getButton(phone, 'I was not needed').click();
    await getField(phone, 'The clinician spoke the language').check();
    await submitDialog(phone, 'Save');
    await expectText(assignment, 'The clinician spoke the language');
    expect(await phone.content()).not.toContain(SURNAME);

    await (
      await hospital.unit({ unit: 'Clinic', facility: 'NORTH' })
    ).ask({ language: 'es', start: toTestInstant('10:05').toISOString() });
    await phone.reload();
    await expectText(phone.getByRole('main'), 'North clinic, Clinic Leave at 09:50');

    await getButton(phone, 'I am sick').click();
    await submitDialog(phone, 'Report sick');
    await expectText(phone.getByRole('main'), 'You are marked as sick');
    await phone.close();
  });

  test('a unit with nobody to come is offered the coordinator, and records that it used video', async () => {
    const emergency = await open((await hospital.unit({ unit: 'ED' })).url, PHONE);
    for (let repeat = 0; repeat < 2; repeat++) {
      await getField(emergency, 'Another language').selectOption('ase');
      for (const name of [/^Next/, /^Now/, /^Consent/]) await getButton(emergency, name).click();
      await getCard(emergency, 'Which patient?').waitFor();
    }
    await expectText(emergency.getByRole('main'), /already requested.*No interpreter free.*coordinator 555-0111/);
    expect(await emergency.getByRole('main').innerText()).not.toContain('555-0100');
    await expectAccessiblePage(emergency);
    await getButton(emergency, 'We used video instead').click();
    await submitDialog(emergency, 'Save');
    await expectText(emergency.getByRole('main'), 'Finished or cancelled (1)');
    await emergency.close();
  });

  test('the coordinator adds one request by a double click, sees who would arrive when, and ends it', async () => {
    await navigateTo(coordinator, 'Today');
    await getButton(coordinator, 'Add request').click();
    await getField(getDialog(coordinator), 'Language').selectOption('so');
    await getField(getDialog(coordinator), 'Unit').selectOption('4W, MAIN');
    await getField(coordinator, /^Room or bed/).fill('5');
    await getButton(getDialog(coordinator), 'Add request').dblclick();
    await getDialog(coordinator).waitFor({ state: 'detached' });
    await hospital.settle();
    const emergencies = (await hospital.getBoard()).visits.filter((visit) => visit.language === 'so');
    expect(emergencies).toMatchObject([{ class: 'emergency', placeId: 'MAIN' }]);

    await waitWithPolling(
      coordinator,
      getCard(coordinator, 'Queue')
        .getByRole('button', { name: /Somali/ })
        .click(),
    );
    await getButton(getDialog(coordinator), 'Reassign').click();
    await expectText(getDialog(coordinator), /ould arrive at \d\d:\d\d/);
    await submitDialog(coordinator, 'Cancel');

    await navigateTo(coordinator, 'Patients');
    await getButton(coordinator, /^The patient has left/).click();
    await submitDialog(coordinator, 'The patient has left');
    await waitWithPolling(coordinator, getButton(coordinator, /^The patient has left/).waitFor({ state: 'detached' }));
  });

  test('the coordinator sees who has had nobody, bars an interpreter, and revokes the link', async () => {
    await navigateTo(coordinator, 'Patients');
    await expectText(coordinator.getByRole('main'), /No interpreter today \(1\).*4W 407 B.*Somali.*None/);
    await getButton(coordinator, /^Language and interpreter/).click();
    await getField(coordinator, 'Language').selectOption('es');
    await getButton(coordinator, 'Add excluded interpreter').click();
    await getField(coordinator, 'Excluded interpreter').selectOption('ana');
    await expectAccessiblePage(coordinator);
    await submitDialog(coordinator, 'Save');
    await hospital.settle();
    expect((await hospital.api.fetchBody('GET /sites/:siteId/patients')).items).toContainEqual(
      expect.objectContaining({ language: 'es', barredInterpreterIds: ['ana'] }),
    );

    await navigateTo(coordinator, 'Unit links');
    await getButton(getRow(coordinator, '4W'), /^Revoke/).click();
    await submitDialog(coordinator, 'Revoke');
    await expectText(unit.getByRole('main'), /^Ask for an interpreter This link does not work/);
  });
});
