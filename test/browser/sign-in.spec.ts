import { TOTP } from 'otpauth';
import type { Page } from 'playwright-core';
import { type IdentityProvider, startIdentityProvider } from '#test/identity-provider';
import { type Installation, startInstallation } from '#test/installation';
import { createUserClient } from '../../services/console/src/testing/console.client.js';
import { createPartTimer, createSiteRecords } from '../../services/console/src/testing/records.js';
import {
  getButton,
  describeInBrowser,
  getDialog,
  expectAccessiblePage,
  expectText,
  getField,
  MARKUP,
  PHONE,
  waitWithPolling,
  useBrowser,
} from './browser.js';

describeInBrowser('signing in', () => {
  const { open } = useBrowser();
  let installation: Installation;
  let provider: IdentityProvider;
  beforeAll(async () => {
    provider = await startIdentityProvider('staffing=coordinator@main; nursing=requester@main/4W');
    installation = await startInstallation({ services: ['console'], env: provider.env });
    await provider.register(installation.url);
    await installation.sites.save({
      ...(await installation.sites.get('main')),
      settings: { signIn: 'second-factor' },
    });
  });
  afterAll(() => (provider.stop(), installation.stop()));

  const waitForHeading = (page: Page, name: string) => page.getByRole('heading', { level: 1, name }).waitFor();

  async function signInAs(page: Page, account: string) {
    await getButton(page, 'Sign in with your hospital account').click();
    await getField(page, 'Account').fill(account);
    await page.keyboard.press('Enter');
  }

  test("a nurse's group opens their unit, and an interpreter's account their patient's name", async () => {
    await provider.setAccounts({ nurse: { groups: ['nursing'] }, es1: { email: 'es1@example.org' } });
    const nurse = await open(installation.url, PHONE, provider.issuer);
    await signInAs(nurse, 'nurse');
    await expectText(nurse.getByRole('main'), /^Ask for an interpreter 4W · Main hospital Which patient\?.*Sign out/);
    await nurse.close();

    await (await createSiteRecords(installation, 'north', { patientNames: {} })).insertAssignment('es1');
    await installation.roster.save('north', [createPartTimer('es1', { email: 'es1@example.org' })]);
    const link = await installation.links.createUrl(
      'interpreter',
      { siteId: 'north', subjectId: 'es1' },
      new Date('2028-01-01'),
    );
    const phone = await open(link, PHONE, provider.issuer);
    await getButton(phone, 'Show the patient’s name').click();
    await signInAs(phone, 'es1');
    await phone.getByText('Your identity is confirmed').waitFor();
    await getButton(phone, 'Show the patient’s name').click();
    await expectText(phone.getByRole('article'), 'No name is on record');
    await phone.close();
  });

  test('the provider signs a coordinator in where they were going, and a page left alone signs them out', async () => {
    await provider.setAccounts({ ana: { name: MARKUP, groups: ['staffing'] }, bo: { groups: ['choir'] } });
    const page = await open(`${installation.url}/sites/main/today`, undefined, provider.issuer);
    await signInAs(page, 'bo');
    await expectText(page.getByRole('alert'), 'None of your groups has a role');
    await page.getByRole('link', { name: 'Back to sign-in' }).click();
    await signInAs(page, 'ana');
    await waitForHeading(page, 'Today');
    await expectText(page.locator('.sidebar-account'), MARKUP);

    installation.clock.advanceMinutes(100);
    await waitWithPolling(
      page,
      page.waitForResponse((response) => response.url().includes('/days/') && response.ok()),
    );
    installation.clock.advanceMinutes(21);
    await waitWithPolling(page, waitForHeading(page, 'Sign in'));
    await page.close();
  });

  test('a site that asks for two steps leads a local user through setting them up', async () => {
    const password = 'a synthetic password';
    await (
      await createUserClient(installation, 'cy', 'it', 'main')
    ).fetchBody('PUT /account/password', { body: { password } });
    const page = await open(installation.url);
    async function submitPassword() {
      await getField(page, 'User name').fill('cy');
      await getField(page, 'Password').fill(password);
      await page.keyboard.press('Enter');
    }
    await submitPassword();
    await getButton(page, 'Set up two-step sign-in').click();
    await getField(page, 'Current password').fill(password);
    await page.keyboard.press('Enter');
    const secret = await getField(page, 'Or type this key').inputValue();
    await expectAccessiblePage(page);
    await getField(page, 'Code that the app shows').fill(
      new TOTP({ secret }).generate({ timestamp: installation.clock.now().getTime() }),
    );
    await page.keyboard.press('Enter');
    const recoveryCode = await getDialog(page).getByRole('listitem').first().innerText();
    await getButton(page, 'I have saved them').click();
    await waitForHeading(page, 'Monitoring');

    await getButton(page, 'Sign out').click();
    await submitPassword();
    await getField(page, 'Code').fill(recoveryCode);
    await page.keyboard.press('Enter');
    await waitForHeading(page, 'Monitoring');
  });
});
