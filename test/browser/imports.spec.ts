import { type Installation, startInstallation } from '#test/installation';
import {
  describeInBrowser,
  expectAccessiblePage,
  expectText,
  getButton,
  getDialog,
  getField,
  getRow,
  navigateTo,
  selectTab,
  submitDialog,
  useBrowser,
} from './browser.js';

const DEPARTMENT_LOG = [
  'start,language,class,unit,minutes',
  ...[4, 5, 6, 7].map((day) => `2027-01-0${day} 09:00,es,ED,ED,20`),
].join('\n');
const VENDOR_BILL = 'Date,Language,Minutes,Charge\n2027-01-04 09:03,es,18,22.50\n2027-01-05 22:00,so,4,5';

const FAULTY_BILL = [
  'Date,Language,Minutes,Charge',
  '2026-12-07 09:00,Spanish,10,10',
  '2026-12-07 11:00,Somali,10,30',
  '2026-12-07 09:00,Spanish,10,10',
].join('\n');

describeInBrowser('imported logs in a browser', () => {
  const { signIn } = useBrowser();
  let installation: Installation;
  beforeAll(async () => (installation = await startInstallation({ services: ['console'] })));
  afterAll(() => installation?.stop());

  it('previews a bill, reports it beside the log, and removes it', async () => {
    const page = await signIn(installation, 'coordinator');
    const main = page.getByRole('main');
    const chooseFile = async (name: string, content: string) => {
      await getButton(page, 'Import a log').click();
      await getField(getDialog(page), 'Log file').setInputFiles({
        name,
        mimeType: 'text/csv',
        buffer: Buffer.from(content),
      });
    };
    await getButton(page, 'Not now').click();
    await navigateTo(page, 'Reports');
    await selectTab(page, 'Imports');
    await chooseFile('log.csv', DEPARTMENT_LOG);
    await expectText(getDialog(page), /covers all ED arrivals on 4 days.*forecast would change from/);
    await submitDialog(page, 'Import');
    await chooseFile('bill.csv', VENDOR_BILL);
    await getField(getDialog(page), 'Phone or video vendor').fill('Lingo');
    await expectText(getDialog(page), /1 row matches a known session.*forecast stays at/);
    await submitDialog(page, 'Import');
    await expectText(getRow(page, 'bill.csv'), /Lingo.*1 of unknown class/);
    await expectAccessiblePage(page);

    await selectTab(page, 'Costs');
    await expectText(main, /Cash total \$27.50 Excludes salaries and 3 logged sessions with no charge Billed \$27.50/);
    await expectAccessiblePage(page);
    await selectTab(page, 'Language access');
    await expectText(main, /Served 5 0 confirmed, 5 from imported logs.*Listed in bill.csv/);
    await expectAccessiblePage(page);

    await selectTab(page, 'Imports');
    await getButton(getRow(page, 'bill.csv'), /^Remove/).click();
    await submitDialog(page, 'Remove import');
    await selectTab(page, 'Costs');
    await expectText(main, 'Cash total $0.00');
  });

  it('checks a bill, settles its findings, and offers the disputes', async () => {
    const site = await installation.sites.get('main');
    const vendors = [{ id: 'lingo', name: 'Lingo', mode: 'phone', pricePerMinute: 1 }];
    await installation.sites.save({
      ...site,
      settings: { ...site.settings, vendors, monthEnd: true },
    });
    const page = await signIn(installation, 'coordinator');
    const main = page.getByRole('main');
    await page.goto(new URL('/sites/main/month-end?view=bills', page.url()).href);
    await getButton(page, 'Check a bill').click();
    await getField(getDialog(page), 'Sent by').selectOption('Lingo (phone vendor)');
    await getField(getDialog(page), 'Bill file').setInputFiles({
      name: 'december.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from(FAULTY_BILL),
    });
    await expectText(getDialog(page), 'Billed $50.00, expected $20.00, with 4 findings');
    await expectAccessiblePage(page);
    await submitDialog(page, 'Save bill');
    await getButton(getRow(page, 'This line repeats row 2.'), /^Resolve/).click();
    await getField(getDialog(page), 'Decision').selectOption('accepted');
    await submitDialog(page, 'Save decision');
    await expectText(main, /Disputed \$20.00.*To pay now \$30.00/);
    await expectAccessiblePage(page);

    await getField(page, 'Show').selectOption('unmatched');
    await getButton(page, 'Resolve the 2 open findings').click();
    await submitDialog(page, 'Save decision');
    await expectText(main, '1 finding to resolve');
    const url = await page.getByRole('link', { name: 'Download disputes' }).getAttribute('href');
    const csv = await page.evaluate(async (path) => (await fetch(path!)).text(), url);
    expect(csv.trim().split('\r\n').slice(1)).toEqual([expect.stringMatching(/^3,.*,30,20,rate,/)]);
  });
});
