import { type Installation, startInstallation } from '#test/installation';
import { addMinutes } from '#time';
import {
  describeInBrowser,
  expectAccessiblePage,
  expectText,
  getButton,
  getDialog,
  getField,
  getRow,
  navigateTo,
  PHONE,
  selectTab,
  submitDialog,
  useBrowser,
} from './browser.js';

describeInBrowser('dated shifts', () => {
  const { open, signIn } = useBrowser();
  let installation: Installation;

  beforeAll(async () => {
    installation = await startInstallation({ services: ['console'] });
    const site = await installation.sites.get('main');
    await installation.sites.save({
      ...site,
      settings: { ...site.settings, places: [{ id: 'north', name: 'North' }] },
    });
    const weeklyHours = Object.fromEntries(['mon', 'tue', 'wed'].map((day) => [day, [{ from: '08:00', to: '16:00' }]]));
    const common = { languages: ['es'], perHour: 30, weeklyHours };
    await installation.roster.save('main', [
      { ...common, id: 'F1', name: 'Ana Testa', employment: 'full-time', overtimePerHour: 45 },
      { ...common, id: 'P1', name: 'Pat Sample', employment: 'part-time', agencyId: null, maxWeeklyHours: 20 },
    ]);
  });
  afterAll(() => installation?.stop());

  it('lets the coordinator import a schedule, edit a date, and withdraw time off', async () => {
    const page = await signIn(installation, 'coordinator');
    await navigateTo(page, 'Roster');
    await selectTab(page, 'Schedule');
    await getButton(page, 'Import a schedule').click();
    const buffer = Buffer.from('Name,Wed 1/13,Thu 1/14\n"Testa, Ana",PTO,11p-7:30a\n');
    await getField(page, 'Roster file').setInputFiles({ name: 'week.csv', mimeType: 'text/csv', buffer });
    await expectText(getDialog(page), 'covers 2027-01-13 to 2027-01-14');
    await submitDialog(page, 'Import');
    await expectText(getRow(page, 'Ana Testa'), /Time off.*23:00–07:30/);

    await getButton(page, /Ana Testa on Tue/).click();
    await getField(page, 'Until').fill('12:00');
    await getField(page, 'Location').selectOption('North');
    await getField(page, 'Stays there').check();
    await expectAccessiblePage(page);
    await submitDialog(page, 'Save');
    await expectText(getRow(page, 'Ana Testa'), /08:00–12:00.*North/);
    await expectAccessiblePage(page);
    await getButton(page, /Ana Testa on Wed/).click();
    await getField(page, /^The weekly hours/).check();
    await submitDialog(page, 'Save');

    const { datedShifts, timeOff } = await installation.roster.find('main', 'F1');
    expect([timeOff, datedShifts]).toEqual([
      [],
      {
        '2027-01-12': [{ from: '08:00', to: '12:00', placeId: 'north', staysThere: true }],
        '2027-01-14': [{ from: '23:00', to: '07:30' }],
      },
    ]);
  });

  it('lets a per-diem give their availability on a phone', async () => {
    const target = { siteId: 'main', subjectId: 'P1' };
    const url = await installation.links.createUrl('interpreter', target, addMinutes(installation.clock.now(), 60));
    const page = await open(url, PHONE);
    await getButton(page, /^Change Tue/).click();
    await getField(page, 'No').check();
    await submitDialog(page, 'Save');
    await getButton(page, /^Change Sat/).click();
    await getField(page, 'From').fill('10:00');
    await expectAccessiblePage(page);
    await submitDialog(page, 'Save');
    await expectText(getRow(page, 'Sat'), '10:00–16:00');
    await expectAccessiblePage(page);
    expect((await installation.roster.find('main', 'P1')).datedShifts).toEqual({
      '2027-01-12': [],
      '2027-01-16': [{ from: '10:00', to: '16:00' }],
    });
  });
});
