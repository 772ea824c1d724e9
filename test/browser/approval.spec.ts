import type { Page } from 'playwright-core';
import { recordRestoration } from '#database';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { startMailServer } from '#test/mail-server';
import {
  getButton,
  getCard,
  getDialog,
  getField,
  describeInBrowser,
  expectAccessiblePage,
  expectText,
  navigateTo,
  PHONE,
  submitDialog,
  useBrowser,
} from './browser.js';

const TERMS = { employment: 'part-time' as const, fixedCost: 20, includedMinutes: 120, extraPerHour: 20 };

describeInBrowser('plans that wait for approval in a browser', () => {
  const { open, signIn } = useBrowser();
  let installation: Installation;
  let mail: Awaited<ReturnType<typeof startMailServer>>;
  let page: Page;

  beforeAll(async () => {
    mail = await startMailServer();
    installation = await startInstallation({ env: { SMTP_URL: mail.url } });
    const settings = {
      approval: 'manual' as const,
      horizon: { start: '08:00', end: '12:00', periodMinutes: 60 },
      priors: { emergencyArrivalsPerHour: { so: 0.3, vi: 0.3 } },
    };
    await installation.sites.save({ id: 'main', name: 'Synthetic General', timeZone: 'America/Chicago', settings });
    await installation.agencies.save('main', [
      { id: 'agency', name: 'Synthetic Agency', emails: ['agency@example.org'] },
    ]);
    await installation.roster.save('main', [
      { id: 'so1', name: 'Somali 1', languages: ['so'], ...TERMS },
      { id: 'vi1', name: 'Vietnamese 1', languages: ['vi'], ...TERMS },
    ]);
    await installation.restart(['forecasting', 'optimizer', 'dispatcher', 'notifier', 'console']);
  });
  afterAll(async () => {
    await installation?.stop();
    await mail?.stop();
  });

  async function openTomorrowAt(instant: string) {
    await page?.close();
    installation.clock.set(instant);
    page = await signIn(installation, 'coordinator');
    await getButton(page, 'Not now').click();
    await navigateTo(page, 'Tomorrow');
  }

  async function approveOrder() {
    await getButton(page, 'Approve and order').click();
    await submitDialog(page, 'Send order');
    await expectText(page.getByRole('main'), '2 shifts are still awaiting an answer.');
  }

  test('a held plan shows its deadline, goes on approval, and the agency accepts all of it at once', async () => {
    await openTomorrowAt('2027-01-11T17:00-06:00');
    await expectText(page.getByRole('main'), /Waiting for your approval.*ordered on Jan 11, 18:00/);
    await expectAccessiblePage(page);
    expect(await installation.getPublishedEvents('order.issued')).toEqual([]);
    await approveOrder();

    const link = await waitUntil(() => mail.to('agency@example.org')[0].text.match(/http\S+\/order\/\S+/)[0]);
    const agency = await open(link, PHONE);
    await getButton(agency, 'Accept all 2').click();
    await submitDialog(agency, 'Accept all');
    await expectText(agency.getByRole('main'), 'You have answered every line');
    expect(await agency.evaluate(`Temporal.PlainDate.from('2027-01-12').dayOfWeek`)).toBe(2);
    await getButton(agency, 'Substitute Somali 1').click();
    await getField(getDialog(agency), 'Name').fill('Substitute 1');
    await getButton(agency, 'Send answer').click();
    await expectText(getDialog(agency), 'is required unless a mobile number is given');
    await getField(getDialog(agency), /Email/).fill('substitute@example.org');
    await submitDialog(agency, 'Send answer');
    await getButton(agency, 'Undo substitution Somali 1').click();
    await submitDialog(agency, 'Send answer');
    expect(await getButton(agency, /^Undo substitution/).count()).toBe(0);
    await agency.close();
    await expectText(getCard(page, 'Answers from Synthetic Agency'), /Somali 1 Accepted.*Vietnamese 1 Accepted/);
  });

  test('after a restore, the coordinator is told to ask the agency before ordering', async () => {
    const restoredAt = '2027-01-12T19:00-06:00';
    await recordRestoration(installation.dataSource.manager, {
      backedUpAt: installation.clock.now(),
      restoredAt: new Date(restoredAt),
    });
    await openTomorrowAt(restoredAt);
    await expectText(page.getByRole('main'), /January 13.*Ask the agency whether it has this order/);
    await expectAccessiblePage(page);
    expect(await installation.getPublishedEvents('order.issued')).toHaveLength(1);
    await approveOrder();
    expect(await installation.getPublishedEvents('order.issued')).toHaveLength(2);
  });
});
