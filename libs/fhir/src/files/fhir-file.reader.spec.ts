import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { feedSettingsSchema, toInspectEntry } from '#clinical';
import { readFhirResource } from '../resources/resource.reader.js';
import { readFhirFile } from './fhir-file.reader.js';

const context = { settings: feedSettingsSchema.parse({}), siteTimeZone: 'UTC' };
const patient = {
  resourceType: 'Patient',
  id: 'p1',
  note: '"entry":[{\\',
  communication: [{ language: { text: 'Español' } }],
};
const buildAppointment = (reference) => ({
  resourceType: 'Appointment',
  id: 'a1',
  status: 'booked',
  participant: [{ actor: { reference } }],
});
const RESOURCES = [buildAppointment('Patient/p1'), { resourceType: 'List', entry: [{ item: {} }] }, patient];
const buildBundle = (resources) => ({ entry: resources.map((resource) => ({ resource })), resourceType: 'Bundle' });
const BUNDLE = JSON.stringify(buildBundle(RESOURCES), null, 2);
const NDJSON = RESOURCES.map((resource) => JSON.stringify(resource)).join('\r\n');
const EXPECTED = ['Appointment/a1 es', 'Patient/p1 es'];

async function readMessages(content, chunkSize = 65_536, messages = []) {
  const bytes = Buffer.from(content);
  async function* open() {
    for (let start = 0; start < bytes.length; start += chunkSize) yield bytes.subarray(start, start + chunkSize);
  }
  for await (const message of readFhirFile(open, 'in.json', context)) messages.push(message);
  return messages;
}

describe('readFhirFile', () => {
  it('gives versions that have no time oldest first', async () => {
    const withVersion = (versionId, resource) => ({ ...resource, meta: { versionId } });
    const english = { ...patient, communication: [{ language: { text: 'English' } }] };
    const [later, earlier] = [
      withVersion('10', buildAppointment('Patient/p1')),
      withVersion('9', buildAppointment('Patient/p1')),
    ];
    const history = [later, withVersion('2', patient), withVersion('1', english), earlier];
    const messages = await readMessages(JSON.stringify(buildBundle(history)));
    expect(
      messages.map(({ type, body, update }) =>
        [type, JSON.parse(body).meta.versionId, toInspectEntry(update).language].join(' '),
      ),
    ).toEqual(['Patient 1 en', 'Patient 2 es', 'Appointment 9 es', 'Appointment 10 es']);
  });

  it.each([
    ['a Bundle', BUNDLE],
    ['NDJSON with a byte-order mark', `\uFEFF${NDJSON}\n\n`],
    ['a list', JSON.stringify(RESOURCES)],
    ['a Bundle in a Bundle', JSON.stringify(buildBundle([buildBundle(RESOURCES)]))],
    ['UTF-16', iconv.encode(BUNDLE, 'utf-16le', { addBOM: true })],
    ['Windows-1252', iconv.encode(NDJSON, 'windows-1252')],
  ])('reads %s in any chunks, with a patient who comes later', async (_name, content) => {
    for (const chunkSize of [1, 2, 7, 64, 65_536]) {
      const messages = await readMessages(content, chunkSize);
      expect(messages.map(({ controlId, update }) => `${controlId} ${toInspectEntry(update).language}`)).toEqual(
        EXPECTED,
      );
    }
  });

  it('resolves urn:uuid references, also in the body that the journal keeps', async () => {
    const entry = [
      { resource: buildAppointment('urn:uuid:9f') },
      { fullUrl: 'urn:uuid:9f', resource: { ...patient, id: undefined } },
    ];
    const [{ body, update }, { controlId }] = await readMessages(JSON.stringify({ resourceType: 'Bundle', entry }));
    expect([toInspectEntry(update).language, controlId]).toEqual(['es', 'Patient/9f']);
    expect(readFhirResource(body, context)).toMatchObject({ patient: { identifiers: [{ value: '9f' }] } });
  });

  it.each([
    ['<?xml version="1.0"?><Patient/>', 'only FHIR JSON is read'],
    [' ', 'the file is empty'],
    ['{"version": 1}', 'it has no resourceType'],
    [`${NDJSON}\n{"resourceType": "Patient",}`, 'line 4'],
    [`${NDJSON}\n{"resourceType": "Pat\n${NDJSON}`, 'line 4: not valid JSON: a string is never closed'],
    [BUNDLE.replace('"Bundle"', '"Bundle",'), `line ${BUNDLE.split('\n').length},`],
    [BUNDLE.slice(0, -2), 'may be cut short'],
    [`{"a":${'['.repeat(100)}`, 'nested more than'],
  ])('refuses bad file %# before it gives anything', async (content, message) => {
    const emitted = [];
    await expect(readMessages(content, 64, emitted)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
    expect(emitted).toEqual([]);
  });

  it('answers a damaged file with resources or an InputError', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(BUNDLE.length), fc.nat(9), fc.constantFrom('', ...'{}[]",\\\0'), (at, cut, insert) =>
        readMessages(BUNDLE.slice(0, at) + insert + BUNDLE.slice(at + cut), 50).then(
          () => true,
          (error) => error.name === 'InputError',
        ),
      ),
      { seed: 4, numRuns: 300 },
    );
  });
});
