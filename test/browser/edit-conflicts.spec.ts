import type { Page } from 'playwright-core';
import { type Installation, startInstallation } from '#test/installation';
import { createAccessServices, COMMAND_LINE } from '#services/console';
import { addMinutes } from '#time';
import {
  describeInBrowser,
  expectAccessiblePage,
  expectText,
  getButton,
  getDialog,
  getField,
  navigateTo,
  PHONE,
  submitDialog,
  useBrowser,
} from './browser.js';

const CONFLICT = 'Someone else saved changes after you opened this form';

describeInBrowser('forms in two browser pages', () => {
  const { open, signIn } = useBrowser();
  let installation: Installation;
  let first: Page;
  let second: Page;

  beforeAll(async () => {
    installation = await startInstallation({ services: ['console'] });
    const terms = { employment: 'full-time' as const, perHour: 30, overtimePerHour: 45 };
    await installation.roster.save('main', [{ id: 'F1', name: 'Ana', languages: ['es'], ...terms }]);
    first = await signIn(installation, 'administrator', null);
    second = await signIn(installation, 'administrator', null);
  });
  afterAll(() => installation?.stop());

  async function openOnBothPages(title: string, name: string) {
    for (const page of [first, second]) {
      await navigateTo(page, title);
      await page.getByRole('button', { name: new RegExp(`^(Edit )?${name}$`) }).click();
    }
  }

  it('merges the later form with the earlier save, and marks a field that both changed', async () => {
    await openOnBothPages('Roster', 'Ana');
    await getField(first, 'Email').fill('first@example.org');
    await getField(first, /^Credentials/).fill('CHI');
    await submitDialog(first, 'Save');
    await getField(second, 'Email').fill('second@example.org');
    await getField(second, 'Mobile phone').fill('+1 612 555 0100');
    await getButton(second, 'Save').click();
    await expectText(getDialog(second), new RegExp(`${CONFLICT}.*changed this too`));
    expect(await getField(second, /^Credentials/).inputValue()).toBe('CHI');
    expect((await installation.roster.find('main', 'F1')).phone).toBeNull();
    await expectAccessiblePage(second);
    await submitDialog(second, 'Save');
    expect(await installation.roster.find('main', 'F1')).toMatchObject({
      email: 'first@example.org',
      credentials: ['CHI'],
      phone: '+16125550100',
    });
  });

  it('does not enable a user who was disabled meanwhile', async () => {
    const { users } = createAccessServices(installation);
    await users.add(COMMAND_LINE, { username: 'lee', name: 'Lee', grants: [{ role: 'it', siteId: 'main' }] });
    await openOnBothPages('Users', 'Lee');
    await getField(first, /^Disabled/).check();
    await submitDialog(first, 'Save');
    await getField(second, 'Name').fill('Lee Park');
    await getButton(second, 'Save').click();
    await expectText(getDialog(second), CONFLICT);
    await submitDialog(second, 'Save');
    expect(await users.find({ username: 'lee' })).toMatchObject({ name: 'Lee Park', disabled: true });
  });

  it('asks before Escape, Cancel or Back discards edits, and saves once on a double click', async () => {
    await navigateTo(first, 'Roster');
    await first.getByRole('button', { name: /^(Edit )?Ana$/ }).click();
    await getField(first, 'Name').fill('Ana Ruiz');
    const goBack = () => first.evaluate('history.back()');
    for (const leave of [() => first.keyboard.press('Escape'), () => getButton(first, 'Cancel').click(), goBack]) {
      await Promise.all([first.waitForEvent('dialog').then((question) => question.dismiss()), leave()]);
      expect(await getField(first, 'Name').inputValue()).toBe('Ana Ruiz');
    }
    const methods: string[] = [];
    first.on('request', (request) => methods.push(request.method()));
    await getButton(first, 'Save').evaluate((button: HTMLElement) => [button.click(), button.click()]);
    await getDialog(first).waitFor({ state: 'detached' });
    expect(methods.filter((method) => method !== 'GET')).toEqual(['PUT']);
  });

  it('gives an interpreter a calendar address only after a code', async () => {
    const expiresAt = addMinutes(installation.clock.now(), 60);
    const phone = await open(
      await installation.links.createUrl('interpreter', { siteId: 'main', subjectId: 'F1' }, expiresAt),
      PHONE,
    );
    await getButton(phone, 'Get my calendar address').click();
    await getButton(phone, 'Send me a code').click();
    await getButton(phone, 'Send another code').waitFor();
    const [{ data }] = await installation.getPublishedEvents('code.requested');
    await getField(phone, 'Code').fill(await installation.links.deriveOneTimeCode(data.codeId));
    await submitDialog(phone, 'Show the address');
    expect(await getField(phone, 'Calendar address').inputValue()).toMatch(/\/calendar\/.+\.ics$/);
  });

  it('saves a credential rule, an expiration date and a home location', async () => {
    const site = await installation.sites.get('main');
    const places = ['main', 'east'].map((id) => ({ id, name: `Synthetic ${id}` }));
    await installation.sites.save({ ...site, settings: { ...site.settings, places } });
    await navigateTo(first, 'Settings');
    await getButton(first, 'Add requirement').click();
    await getField(first, 'Required credential').fill('CHI');
    await getButton(first, 'Save settings').click();
    await first.getByText('The settings are saved.').waitFor();
    expect((await installation.sites.get('main')).settings.credentialRules).toMatchObject([{ credential: 'CHI' }]);

    await navigateTo(first, 'Roster');
    await first.getByRole('button', { name: /^(Edit )?Ana/ }).click();
    await getField(first, /^CHI is valid through/).fill('2027-02-15');
    await getField(first, 'Reports to').selectOption('east');
    await getField(first, /^Stays there/).check();
    await getField(first, 'The location differs by weekday').check();
    await getField(first, 'Location on Friday').selectOption('main');
    await expectAccessiblePage(first);
    await submitDialog(first, 'Save');
    await expectText(
      first.locator('main'),
      /CHI expires on 2027-02-15.*Stays at Synthetic east, Fri at Synthetic main/s,
    );
  });

  it('keeps a vendor that was added after the settings were opened', async () => {
    await navigateTo(second, 'Settings');
    await getField(second, 'Site name').fill('Synthetic General');
    const site = await installation.sites.get('main');
    const vendors = [{ id: 'line', name: 'Synthetic Line', mode: 'phone' as const, pricePerMinute: 1 }];
    await installation.sites.save({ ...site, settings: { ...site.settings, vendors } });
    await getButton(second, 'Save settings').click();
    await expectText(second.locator('main'), CONFLICT);
    await getButton(second, 'Save settings').click();
    await second.getByText('The settings are saved.').waitFor();
    expect(await installation.sites.get('main')).toMatchObject({ name: 'Synthetic General', settings: { vendors } });
  });
});
