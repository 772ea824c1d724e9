import { Readable } from 'node:stream';
import { feedSettingsSchema } from '#clinical';
import { readFhirFile } from '#fhir';
import { readHl7 } from '#hl7';
import { type Installation, startInstallation } from '#test/installation';
import { previewRequests, toIncomingMessage } from '../preview.js';
import { FHIR_SEQUENCES } from '../testing/fhir-sequences.js';
import { HL7_SEQUENCES } from '../testing/hl7-sequences.js';
import { createSite } from '../testing/ingest-fixture.js';

let installation: Installation;
beforeAll(async () => (installation = await startInstallation({ services: ['ingest'] })));
afterAll(() => installation.stop());

const localTime = new Intl.DateTimeFormat('sv', {
  timeZone: 'America/Chicago',
  dateStyle: 'short',
  timeStyle: 'short',
});
const isOpen = ({ status, interpreter, languageInReview }) =>
  ['booked', 'active'].includes(status) && (interpreter === 'needed' || languageInReview);
const summarizeOpenRequests = (requests) =>
  requests
    .filter(isOpen)
    .map(
      ({ language, start, location }) =>
        `${language ?? 'review'} ${start && localTime.format(new Date(start)).slice(8)} ${location}`,
    )
    .sort();
const toComparable = (requests) =>
  JSON.parse(JSON.stringify(requests.filter(isOpen)))
    .map(({ requestId, patientId, parentRequestId, version, ...rest }) => rest)
    .sort((left, right) => `${left.start} ${left.language}`.localeCompare(`${right.start} ${right.language}`));

const listPermutations = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item, at) => listPermutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));

function previewMessages(messages, settings = {}) {
  const now = installation.clock.now();
  const context = { settings: feedSettingsSchema.parse(settings), siteTimeZone: 'America/Chicago' };
  async function* read() {
    for (const item of messages) {
      if (typeof item === 'string') yield toIncomingMessage(readHl7(Buffer.from(item), context, now.getTime()));
      else yield* readFhirFile(() => Readable.from([Buffer.from(JSON.stringify(item))]), 'test', context);
    }
  }
  return previewRequests(read(), context, now);
}

describe.each([
  ['HL7', HL7_SEQUENCES],
  ['FHIR', FHIR_SEQUENCES],
])('%s', (format, sequences) => {
  test.each(Object.entries(sequences))('%s', async (_, { messages, open, settings, warning, inOrder }) => {
    const expected = open.map((need) => expect.stringMatching(new RegExp(`^${need}\\b`)));
    const orders = inOrder ? [messages] : listPermutations(messages);
    for (const order of [...orders, [...messages, ...messages]]) {
      const positions = order.map((item) => messages.indexOf(item)).join('');
      expect({ [positions]: summarizeOpenRequests((await previewMessages(order, settings)).requests) }).toEqual({
        [positions]: expected,
      });
    }
    if (warning) expect((await previewMessages(messages, settings)).warnings.join()).toMatch(warning);

    // The database holds only what each message needs to be loaded, and must come to the same.
    const order = inOrder ? messages : messages.toReversed();
    const site = await createSite(installation, [{ id: 'default', settings }]);
    await (format === 'HL7' ? site.send(...order) : site.sendFhir(...order));
    expect(toComparable(await site.requests())).toEqual(
      toComparable((await previewMessages(order, settings)).requests),
    );
  });
});
