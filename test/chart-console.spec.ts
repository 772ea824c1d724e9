import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { FeedImporter } from '#services/ingest';
import { createChartedVisit } from '#test/fhir-chart';
import { startInstallation } from '#test/installation';
import { buildAdt } from '../services/ingest/src/testing/ingest-fixture.js';
import {
  getButton,
  getCard,
  describeInBrowser,
  getDialog,
  expectAccessiblePage,
  expectText,
  getField,
  navigateTo,
  submitDialog,
  useBrowser,
} from './browser/browser.js';

describeInBrowser('write-back in the console', () => {
  const { signIn } = useBrowser();

  it('is turned on in the feed dialog, and a refused outcome is sent again from Deliveries', async () => {
    const answers = ['CR', 'AA'];
    const chart = createServer((socket) =>
      socket
        .on('error', () => undefined)
        .once('data', (frame) => {
          socket.write(
            `\vMSH|^~\\&|||||||ACK|1|P|2.5.1\rMSA|${answers.shift()}|${String(frame).split('|')[9]}\r\x1c\r`,
          );
        }),
    );
    await once(chart.listen(0, '127.0.0.1'), 'listening');
    const installation = await startInstallation({ services: ['ingest', 'console'] });
    try {
      await installation.feeds.save('main', [{ id: 'default', name: 'ADT', kind: 'hl7' }]);
      const page = await signIn(installation, 'administrator', null);
      await navigateTo(page, 'Feeds');
      await getButton(page, 'ADT').click();
      await getDialog(page)
        .getByLabel(/^Write each visit/)
        .check();
      await getField(page, 'Receiver’s host').fill('not a host');
      await getDialog(page)
        .getByLabel(/^Receiver’s port/)
        .fill(String((chart.address() as AddressInfo).port));
      await getDialog(page)
        .getByLabel(/^Use TLS/)
        .uncheck();
      await getButton(page, 'Save').click();
      await expectText(getDialog(page), /must be a host name or an IP address/i);
      await expectAccessiblePage(page);
      await getField(page, 'Receiver’s host').fill('127.0.0.1');
      await submitDialog(page, 'Save');

      await installation.host
        .get('ingest', FeedImporter)
        .importHl7([buildAdt('A04', { language: 'es' })], { siteId: 'main' });
      const [{ data }] = await installation.getPublishedEvents('request.changed');
      await createChartedVisit(installation, 'main', data.requestId).end();
      await navigateTo(page, 'Deliveries');
      await expectText(getCard(page, 'Chart write-back'), /Interpreted.*Failed The receiver answered CR/);
      await expectAccessiblePage(page);
      await getButton(page, /^Send again/).click();
      await submitDialog(page, 'Send again');
      await expectText(getCard(page, 'Chart write-back'), /Written As final/);
    } finally {
      await installation.stop();
      chart.close();
    }
  });
});
