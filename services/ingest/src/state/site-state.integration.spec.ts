import * as fc from 'fast-check';
import { type Installation, startInstallation } from '#test/installation';
import { FeedImporter } from '../index.js';
import { buildAdt, createSite, buildMerge, buildMessage, buildSiu } from '../testing/ingest-fixture.js';

let installation: Installation;
beforeAll(async () => (installation = await startInstallation({ services: ['ingest'] })));
afterAll(() => installation.stop());

const toUtc = (time) => `2027-01-11T${time}:00.000Z`;
const spanish = { language: 'spa' };
const otherPatient = '2002^^^NORTH^MR';

async function getRequestsAfter(...messages) {
  const site = await createSite(installation);
  await site.send(...messages);
  return site.requests();
}

describe('visits', () => {
  test('an ED patient who is admitted is one arrival, then an inpatient', async () => {
    const admitted = buildAdt('A06', { at: '0850', class: 'I', id: 'V2', start: '0845', more: ['MRG|||||V1'] });
    expect(await getRequestsAfter(buildAdt('A04', spanish), admitted)).toMatchObject([
      {
        class: 'inpatient',
        status: 'active',
        language: 'es',
        start: toUtc('14:45'),
        emergencyArrivalAt: toUtc('14:00'),
      },
    ]);
  });

  test('an admission under a new number ends the ED visit', async () => {
    expect(
      await getRequestsAfter(
        buildAdt('A04', spanish),
        buildAdt('A01', { at: '0850', class: 'I', id: 'V2', start: '0845' }),
      ),
    ).toMatchObject([
      { class: 'emergency', status: 'finished', end: toUtc('14:50'), emergencyArrivalAt: toUtc('14:00') },
      { class: 'inpatient', status: 'active', emergencyArrivalAt: null },
    ]);
  });

  test('an arrival registered in the ED by mistake is taken back', async () => {
    expect(await getRequestsAfter(buildAdt('A04', spanish), buildAdt('A08', { at: '0835', class: 'O' }))).toMatchObject(
      [{ class: 'outpatient', emergencyArrivalAt: null }],
    );
  });

  test.each([
    ['A04 A03 A08', 'finished'],
    ['A04 A03 A02', 'finished'],
    ['A04 A03 A04', 'finished'],
    ['A01 A03 A13', 'active'],
    ['A04 A11 A08', 'cancelled'],
    ['A01 A02 A12', 'active'],
    ['A05 A08', 'booked'],
    ['A05 A38', 'cancelled'],
    ['A05 A01', 'active'],
    ['A08', 'active'],
  ])('%s leaves it %s', async (events, status) => {
    const messages = events.split(' ').map((event, index) => buildAdt(event, { ...spanish, at: `084${index}` }));
    expect(await getRequestsAfter(...messages)).toMatchObject([{ status }]);
  });

  test('without visit numbers, a return is a new visit and a discharge finds the open one', async () => {
    const visit = (event, at, start) => buildAdt(event, { ...spanish, at, start, pv1: { 19: '' } });
    const messages = [
      visit('A04', '0600', '0600'),
      visit('A03', '0700', ''),
      visit('A04', '0800', '0800'),
      visit('A08', '0810', ''),
    ];
    expect(await getRequestsAfter(...messages)).toMatchObject([
      { status: 'finished', start: toUtc('12:00') },
      { status: 'active', start: toUtc('14:00') },
    ]);
  });

  test('a person update and an English speaker make no request', async () => {
    expect(
      await getRequestsAfter(buildAdt('A31', spanish), buildAdt('A04', { patient: otherPatient, language: 'eng' })),
    ).toEqual([]);
  });
});

describe('appointments', () => {
  test.each([
    ['S15@0840 S12@0830', 'cancelled'],
    ['S15@0830 S12@0830', 'cancelled'],
    ['S12@0830 S15@0830 S12@0830', 'booked'],
    ['S12@0830 S15@0840 S14@0850', 'cancelled'],
    ['S12@0830 S16@0840', 'cancelled'],
    ['S12@0830 S26@0840', 'noshow'],
  ])('%s leaves it %s', async (events, status) => {
    const messages = events.split(' ').map((item) => buildSiu(item.slice(0, 3), { ...spanish, at: item.slice(4) }));
    expect(await getRequestsAfter(...messages)).toMatchObject([{ status, bookedAt: toUtc('14:30') }]);
  });

  test('a late move does not undo a later one', async () => {
    const buildReschedule = (at, start) => buildSiu('S13', { at, start });
    expect(
      await getRequestsAfter(
        buildSiu('S12', spanish),
        buildReschedule('0850', '202701121400'),
        buildReschedule('0840', '202701121100'),
      ),
    ).toMatchObject([{ start: '2027-01-12T20:00:00.000Z', minutes: 30 }]);
  });

  test("the placer's id alone finds it, but two bookings may share one", async () => {
    const buildBooking = (id, start) => buildSiu('S12', { ...spanish, id, start, sch: { 1: 'P1' } });
    const cancelled = buildSiu('S15', { at: '0840', id: 'A2', start: '', sch: { 1: 'P1', 2: '' } });
    expect(
      await getRequestsAfter(buildBooking('A1', '202701120900'), buildBooking('A2', '202701130900'), cancelled),
    ).toMatchObject([{ status: 'booked' }, { status: 'cancelled' }]);
  });

  test('stopping a series cancels the occurrences still to come', async () => {
    const buildOccurrence = (number, start) => buildSiu('S12', { ...spanish, at: '0600', start, sch: { 3: number } });
    const requests = await getRequestsAfter(
      buildOccurrence('1', '0700'),
      buildOccurrence('2', '202701180700'),
      buildSiu('S16', { start: '' }),
    );
    expect(requests.filter(({ start }) => start).map(({ status }) => status)).toEqual(['booked', 'cancelled']);
  });

  test('a check-in keeps the nearest appointment, and undoing it restores the booking', async () => {
    const site = await createSite(installation);
    const checkIn = { class: 'O', start: '0845', pv1: { 3: '' } };
    await site.send(buildSiu('S12', { ...spanish, start: '0900' }), buildSiu('S12', { id: 'A2', start: '1100' }));
    await site.send(buildAdt('A04', { ...checkIn, at: '0845' }));
    expect(await site.requests()).toMatchObject([
      { kind: 'appointment', status: 'active', start: toUtc('15:00'), version: 2 },
      { status: 'booked' },
    ]);
    await site.send(buildAdt('A11', { ...checkIn, at: '0850' }));
    expect(await site.requests()).toMatchObject([{ status: 'booked' }, { status: 'booked' }]);
  });
});

describe('patients', () => {
  test('a corrected language reaches earlier requests, an empty field changes nothing, and "" erases', async () => {
    const site = await createSite(installation);
    const getRequirements = async () =>
      (await site.requests()).map(({ language, interpreter }) => `${language} ${interpreter}`);
    await site.send(
      buildSiu('S12', { language: 'eng' }),
      buildAdt('A31', { at: '0831', language: 'som' }),
      buildAdt('A31', { at: '0832' }),
    );
    expect(await getRequirements()).toEqual(['so needed']);
    await site.send(buildAdt('A31', { at: '0833', language: '""' }));
    expect(await getRequirements()).toEqual(['null unknown']);
    await site.send(buildAdt('A31', { at: '0834', language: 'eng' }));
    expect(await getRequirements()).toEqual(['en not-needed']);
  });

  test.each(['A18', 'A34', 'A40', 'A47'])(
    '%s joins two records, and the retired number goes on working',
    async (event) => {
      const [first, second] = await getRequestsAfter(
        buildSiu('S12', { patient: otherPatient }),
        buildAdt('A04', spanish),
        buildMerge(event, otherPatient, { at: '0840' }),
        buildMerge(event, otherPatient, { at: '0841' }),
        buildAdt('A31', { at: '0850', patient: otherPatient, language: 'vie' }),
      );
      expect([first.language, second.language, first.patientId]).toEqual(['vi', 'vi', second.patientId]);
    },
  );

  test('one number from two authorities is two patients, and a bare one is the known patient', async () => {
    const requests = await getRequestsAfter(
      buildAdt('A04', spanish),
      buildSiu('S12', { patient: '1001' }),
      buildAdt('A04', { id: 'V2', patient: '1001^^^SOUTH^MR' }),
    );
    expect(requests.map(({ language }) => language)).toEqual(['es', 'es', null]);
  });
});

describe('HL7 and FHIR together', () => {
  const patient = {
    resourceType: 'Patient',
    id: 'p1',
    identifier: [{ system: 'http://example.org/mrn', value: '1001' }],
    communication: [{ language: { coding: [{ code: 'hmn' }] } }],
  };
  const buildAppointment = (identifier) => ({
    resourceType: 'Appointment',
    id: 'a1',
    identifier,
    status: 'booked',
    start: '2027-01-12T15:00:00Z',
    participant: [{ actor: { reference: 'Patient/p1' } }],
  });

  test.each([
    ['its number', [{ system: 'http://example.org/appointment', value: 'A1' }]],
    ['its patient and start', []],
  ])('one appointment is one request, known by %s, in any order', async (_, identifier) => {
    for (const order of ['012', '021', '102', '120', '201', '210']) {
      const site = await createSite(installation);
      const steps = [
        () => site.send(buildSiu('S12')),
        () => site.sendFhir(patient),
        () => site.sendFhir(buildAppointment(identifier)),
      ];
      for (const step of order) await steps[step]();
      expect(await site.requests()).toMatchObject([{ language: 'hmn', status: 'booked', minutes: 30 }]);
    }
  });

  test('a visit first seen after admission is one ED arrival, taken from its history', async () => {
    const buildClassHistoryEntry = (code, start) => ({ class: { code }, period: { start } });
    const visit = (code, ...classHistory) => ({
      resourceType: 'Encounter',
      id: 'e1',
      status: 'in-progress',
      subject: { reference: 'Patient/p1' },
      ...buildClassHistoryEntry(code, toUtc('14:00')),
      classHistory,
    });
    const getArrivalsAfter = async (...visits) => {
      const site = await createSite(installation);
      for (const resource of [patient, ...visits]) await site.sendFhir(resource);
      return (await site.requests()).map(({ emergencyArrivalAt }) => emergencyArrivalAt);
    };
    const admitted = visit(
      'IMP',
      buildClassHistoryEntry('IMP', toUtc('14:45')),
      buildClassHistoryEntry('EMER', toUtc('14:20')),
      buildClassHistoryEntry('EMER', toUtc('14:00')),
    );
    expect(await getArrivalsAfter(admitted)).toEqual([toUtc('14:00')]);
    expect(await getArrivalsAfter(visit('EMER'), admitted)).toEqual([toUtc('14:00')]);
    expect(
      await getArrivalsAfter(
        visit('IMP', buildClassHistoryEntry('AMB', toUtc('14:00')), buildClassHistoryEntry('EMER', undefined)),
      ),
    ).toEqual([null]);
    expect(await getArrivalsAfter(visit('AMB', buildClassHistoryEntry('EMER', toUtc('14:00'))))).toEqual([null]);
  });
});

describe('any order, batching and repetition', () => {
  const story = [
    buildAdt('A04', { at: '0700', start: '0700', language: 'eng' }),
    buildSiu('S12', { at: '0701', patient: otherPatient, language: 'som' }),
    buildAdt('A08', { at: '0702', start: '0655', language: 'spa' }),
    buildSiu('S13', { at: '0703', patient: otherPatient, start: '202701121000' }),
    buildAdt('A06', { at: '0704', start: '', class: 'I' }),
    buildSiu('S12', { at: '0705', id: 'A2', patient: '3003^^^NORTH^MR', language: 'UNK' }),
    buildMerge('A40', otherPatient, { at: '0706' }),
    buildAdt('A03', { at: '0707', start: '', class: 'I' }),
    buildSiu('S15', { at: '0708', id: 'A2', patient: '3003^^^NORTH^MR' }),
    buildAdt('A13', { at: '0709', start: '', class: 'I' }),
    buildAdt('A31', { at: '0710', patient: otherPatient, language: 'hmn' }),
    buildMerge('A47', '1001^^^NORTH^MR', { at: '0711', patient: '4004^^^NORTH^MR' }),
  ];
  const getState = async (site) => {
    const requests = await site.requests();
    const patients = requests.map(({ patientId }) => patientId);
    return requests.map(({ requestId, version, patientId, ...rest }) => ({
      ...rest,
      patient: patients.indexOf(patientId),
    }));
  };
  let expected;
  beforeAll(async () => {
    const site = await createSite(installation);
    await site.send(...story);
    expected = await getState(site);
    expect(expected).toMatchObject([
      { status: 'booked', language: 'hmn', patient: 0, start: '2027-01-12T16:00:00.000Z' },
      { status: 'cancelled', languageInReview: true, patient: 1 },
      { status: 'active', class: 'inpatient', language: 'hmn', patient: 0, emergencyArrivalAt: toUtc('12:55') },
    ]);
  });

  test('gives the same state', async () => {
    const shuffled = fc
      .subarray(story)
      .chain((again) => fc.shuffledSubarray([...story, ...again], { minLength: story.length + again.length }));
    await fc.assert(
      fc.asyncProperty(shuffled, fc.integer({ min: 1, max: 6 }), async (messages, size) => {
        const site = await createSite(installation);
        for (let from = 0; from < messages.length; from += size) await site.import(messages.slice(from, from + size));
        expect(await getState(site)).toEqual(expected);
        expect(await site.journal()).toHaveLength(story.length);
      }),
      { seed: 4, numRuns: 15, endOnFailure: true },
    );
  });

  describe('from two processes', () => {
    let copy;
    beforeAll(async () => (copy = await installation.startCopy(['ingest'])));
    afterAll(() => copy.stop());
    const sendToCopy = async (site, ...messages) => {
      for (const message of messages) await copy.host.get('ingest', FeedImporter).importHl7([message], site);
    };
    let strangers = 0;
    /** After these, a process takes what it does not remember to be new. */
    const stream = (site) => {
      const buildNewPatientMessage = () =>
        buildAdt('A04', { patient: `S${++strangers}`, id: `S${strangers}`, language: 'eng' });
      return site.send(buildNewPatientMessage(), buildNewPatientMessage(), buildNewPatientMessage());
    };

    test('at once gives the same state, with no version used twice', async () => {
      const site = await createSite(installation);
      await Promise.all([site.send(...story), sendToCopy(site, ...story.toReversed())]);
      expect(await getState(site)).toEqual(expected);
      const versions = (await site.events()).map(({ data }) => `${data.requestId} ${data.version}`);
      expect(new Set(versions).size).toBe(versions.length);
    });

    test('a stream notices that the other has changed a patient whom it remembers', async () => {
      const site = await createSite(installation);
      await site.send(buildSiu('S12', spanish));
      await stream(site);
      await sendToCopy(site, buildAdt('A31', { at: '0840', language: 'som' }));
      await site.send(buildSiu('S13', { at: '0850', start: '202701121000' }));
      expect(await site.requests()).toMatchObject([{ language: 'so', version: 3 }]);
      expect((await site.journal()).slice(-2).map(({ type }) => type)).toEqual(['ADT^A31', 'SIU^S13']);
    });

    test('a stream finds the patient, the series and the repeat that it took to be new', async () => {
      const site = await createSite(installation);
      const occurrence = buildSiu('S12', { ...spanish, sch: { 3: '1' } });
      const ignored = buildMessage('ORU^R01', []);
      await sendToCopy(site, occurrence, ignored, buildAdt('A31', { patient: otherPatient, language: 'som' }));
      await stream(site);
      await site.send(buildSiu('S12', { id: 'A2', patient: otherPatient }));
      await stream(site);
      await site.send(buildMessage('SIU^S15', ['SCH||A1']));
      await stream(site);
      expect(await site.import([ignored])).toMatchObject({ repeated: 1 });
      const published = (await site.events()).map(({ data }) => `${data.location} ${data.language} ${data.status}`);
      expect(published.filter((item) => item.startsWith('A'))).toEqual([
        'A1 es booked',
        'A2 so booked',
        'A1 es cancelled',
      ]);
    });
  });
});
