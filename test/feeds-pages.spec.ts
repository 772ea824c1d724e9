import { FeedImporter } from '#services/ingest';
import { type Installation, startInstallation } from '#test/installation';
import { buildAdt, buildMerge, buildSiu } from '../services/ingest/src/testing/ingest-fixture.js';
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
} from './browser/browser.js';

describeInBrowser('what the feeds leave in doubt, in a browser', () => {
  const { signIn } = useBrowser();
  let installation: Installation;
  beforeAll(async () => (installation = await startInstallation({ services: ['console', 'ingest'] })));
  afterAll(() => installation?.stop());

  test('a merge is undone, ignored messages are shown, and a note is answered', async () => {
    const retired = '2002^^^NORTH^MR';
    await installation.host
      .get('ingest', FeedImporter)
      .importHl7([
        buildSiu('S12', { language: 'eng', more: ['NTE|1||Bring an interpreter'] }),
        buildSiu('S12', { id: 'A2', patient: retired, language: 'som' }),
        buildMerge('A40', retired, { at: '0840', header: { 10: MARKUP.slice(0, 20) } }),
        buildAdt('A24'),
      ]);
    const page = await signIn(installation, 'administrator');
    await getButton(page, 'Not now').click();

    await navigateTo(page, 'Merges');
    await expectText(getRow(page, 'ADT^A40'), 'English Somali Records disagreed');
    await expectAccessiblePage(page);
    await getButton(page, /^Undo/).click();
    await submitDialog(page, 'Undo the merge');
    await expectText(getRow(page, 'ADT^A40'), 'Undone By administrator@example.org');

    await navigateTo(page, 'Journal');
    await getCard(page, /^Ignored/)
      .getByRole('link', { name: 'ADT^A24' })
      .click();
    await expectText(page.getByRole('table', { name: 'Messages', exact: true }), /^(?!.*SIU).*ADT\^A24/);
    await expectAccessiblePage(page);

    await navigateTo(page, 'Language review');
    await expectText(getRow(page, 'A note mentions'), 'A1');
    await expectAccessiblePage(page);
    await getButton(page, /^Set language/).click();
    await getField(getDialog(page), 'Language').selectOption('Spanish');
    await submitDialog(page, 'Save');
    await getCard(page, 'Patients to ask about').waitFor({ state: 'detached' });
  });
});
