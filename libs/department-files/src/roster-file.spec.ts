import { agencySchema, interpreterSchema } from '#reference';
import { parseWeeklyHours } from './weekly-hours-parser.js';
import { readRoster, writeRoster, writeRosterWorkbook } from './index.js';

const HEADER = 'id,employment,languages,fixed_cost,included_minutes,extra_per_hour';
const read = (content, existing = [], agencies = []) =>
  readRoster(Buffer.from(content), 'roster.csv', { existing, agencies });
const agency = agencySchema.parse({ id: 'north', name: 'North Agency', emails: ['orders@example.org'] });
const everything = interpreterSchema.parse({
  id: 'PT-1',
  name: '=HYPERLINK("x")',
  employment: 'part-time',
  agencyId: 'north',
  languages: ['es', 'yue-x-toishan'],
  fixedCost: 45.5,
  includedMinutes: 160,
  extraPerHour: 21,
  minimumMinutes: 120,
  billingIncrementMinutes: 15,
  gender: 'female',
  credentials: ['CHI', 'Court'],
  weeklyHours: {
    mon: [
      { from: '08:00', to: '12:00' },
      { from: '13:00', to: '24:00' },
    ],
    sun: [{ from: '09:00', to: '10:00' }],
  },
  timeOff: [
    { from: '2027-03-01', to: '2027-03-05' },
    { from: '2027-04-02', to: '2027-04-02' },
  ],
  channel: 'sms',
  phone: '+16125550100',
  email: 'one@example.org',
  quietHours: { from: '21:00', to: '07:00' },
  active: false,
});

describe('credential expirations and home locations', () => {
  const places = [
    { id: 'main', name: 'Main Campus' },
    { id: 'east', name: 'East Hospital' },
  ];
  const readColumns = async (header: string, cells: string, existing = []) => {
    const content = `id,employment,languages,hourly rate,${header}\nana,staff,Spanish,$30,${cells}`;
    return readRoster(Buffer.from(content), 'roster.csv', { existing, agencies: [], places, today: '2027-01-08' });
  };
  const readPerson = async (header: string, cells: string, existing = []) => {
    const { rows, errors } = await readColumns(header, cells, existing);
    expect(errors).toEqual([]);
    return rows[0].interpreter;
  };

  it.each([
    ['Cert,Cert Expiration', 'CMI,3/31/2027', { CMI: '2027-03-31' }],
    ['Cert,Certification Exp. Date', 'CMI,"March 31, 2027"', { CMI: '2027-03-31' }],
    ['Cert,Expires', 'CMI,46477', { CMI: '2027-03-31' }],
    ['Cert,Cert Expiration', 'CMI,02/2028', { CMI: '2028-02-29' }],
    ['Cert,Cert Expiration', 'CMI,Dec-27', { CMI: '2027-12-31' }],
    ['Cert,Cert Expiration', 'CMI,Expired', { CMI: '2027-01-07' }],
    ['Cert,Cert Expiration', 'CMI,Lifetime', undefined],
    ['Cert,Cert Expiration', 'CMI; CHI,3/31/27', { CMI: '2027-03-31', CHI: '2027-03-31' }],
    ['Cert,Cert Expiration', 'CMI; CHI,3/31/27; 6/1/28', { CMI: '2027-03-31', CHI: '2028-06-01' }],
    ['Cert,Cert Expiration', 'CMI; CHI,chi: 2028-06-01', { CHI: '2028-06-01' }],
    ['Cert', '"CMI (exp. 3/31/2027), CHI #12345"', { CMI: '2027-03-31' }],
    ['CMI Expiration,CHI Expiration,Badge Expiration', ',6/30/2028,1/1/2020', { CHI: '2028-06-30' }],
  ])('reads %s holding %s', async (header, cells, expected) => {
    const person = await readPerson(header, cells);
    expect(person.credentialExpirations).toEqual(expected);
    expect(person.credentials).toEqual(expect.arrayContaining(Object.keys(expected ?? {})));
  });

  it('warns of an expiration within 60 days, and rejects a cell without a date', async () => {
    const getWarnings = async (date: string) =>
      (await readColumns('Cert,Cert Expiration', `CMI,${date}`)).warnings.join();
    expect(await getWarnings('2027-03-09')).toContain('expires within 60 days');
    expect(await getWarnings('2027-03-10')).not.toContain('expires within');
    expect(await getWarnings('2027-01-07')).toContain('has expired');
    expect((await readColumns('Cert,Cert Expiration', 'CMI,pending')).errors).toHaveLength(1);
  });

  it.each([
    ['Location', 'east hospital', { placeId: 'east' }],
    ['Home Campus,Stays there', 'East,Y', { placeId: 'east', staysThere: true }],
    ['Site', 'East only', { placeId: 'east', staysThere: true }],
    [
      'Site',
      'Main Campus; Thu-Fri: East',
      { placeId: 'main', weekdayHomes: { thu: { placeId: 'east' }, fri: { placeId: 'east' } } },
    ],
    ['Site', 'East Hospital (Sat)', { weekdayHomes: { sat: { placeId: 'east' } } }],
    ['Site', 'Main / East', {}],
    ['Site', 'Elsewhere', {}],
  ])('reads %s holding %s', async (header, cells, expected) => {
    const { placeId, staysThere, weekdayHomes } = await readPerson(header, cells);
    expect({ placeId, staysThere, weekdayHomes }).toEqual(expected);
  });

  it('keeps them through an export and through a file without the columns, and clears them for blank cells', async () => {
    const stored = await readPerson(
      'Cert,Cert Expiration,Location,Stays there',
      'CMI; CHI,CMI 2028-01-31,East; Mon: Main (travels),yes',
    );
    const exported = Buffer.from(writeRoster([stored], []));
    expect(
      (await readRoster(exported, 'roster.csv', { existing: [], agencies: [], places })).rows[0].interpreter,
    ).toEqual(stored);
    expect(await readPerson('Cert', 'CMI; CHI', [stored])).toEqual(stored);
    expect(await readPerson('Cert Expiration,Location,Stays there', ',,', [stored])).toEqual({
      ...stored,
      ...{ credentialExpirations: undefined, placeId: undefined, staysThere: undefined, weekdayHomes: undefined },
    });
  });
});

describe('reading a roster', () => {
  it('keeps a rate schedule, and warns when a change that has started overrides the new pay', async () => {
    const schedule = {
      premiums: { weekend: { percent: 25, amount: 0 } },
      rateChanges: [{ startsOn: '2020-01-01', fixedCost: 50 }],
    };
    const readFee = (fee) =>
      read(`${HEADER}\nPT-1,part-time,es,${fee},160,21`, [{ ...everything, ...schedule }], [agency]);
    const [unchanged, changed] = [await readFee(45.5), await readFee(60)];
    expect(changed.rows[0].interpreter).toMatchObject(schedule);
    expect([unchanged, changed].map((result) => JSON.stringify(result).includes('rate change'))).toEqual([false, true]);
  });

  it('reads people’s spellings', async () => {
    const { rows, agencies, errors } = await read(
      'Staff list\r\n\r\nName;Type;Language;Agency;Agency Email;Fixed Cost;Included Hours;Extra Rate;From;To;Mobile\r\n' +
        'Spanish 1;Part Time;SPANISH and hmong;North Agency;orders@example.org;$45,50;2,5;21;8:00 AM;4:00 PM;(612) 555-0100\r\n',
    );
    expect(errors).toEqual([]);
    expect(rows[0].interpreter).toMatchObject({
      id: 'spanish-1',
      languages: ['es', 'hmn'],
      agencyId: 'north-agency',
      fixedCost: 45.5,
      includedMinutes: 150,
      phone: '+16125550100',
      weeklyHours: { mon: [{ from: '08:00', to: '16:00' }], sun: [{ from: '08:00', to: '16:00' }] },
    });
    expect(agencies).toMatchObject([{ id: 'north-agency', name: 'North Agency', emails: ['orders@example.org'] }]);
  });

  it('reports every wrong cell by row and column', async () => {
    const { errors } = await read(
      `${HEADER}\nA,part-time,Chinese,lots,160,21\nB,temp,es,45,160,21\nC,part-time,es,,160,-1\nc,part-time,es,45,160,21\nD,full-time,es,,,`,
    );
    expect(errors.map(({ row, column, message }) => `${row} ${column} ${message}`)).toEqual([
      expect.stringMatching(/^2 languages "Chinese" could be .*cmn.*yue/),
      '2 fixed_cost "lots" is not a number',
      '3 employment "temp" is not one of full-time, part-time',
      '4 fixed_cost is empty; a part-time interpreter needs it',
      expect.stringMatching(/^4 extra_per_hour "-1" /),
      '5 id "c" is also in row 4',
      expect.stringMatching(/^6 +a full-time interpreter needs pay; add the column "Hourly rate"/),
    ]);
  });

  it('keeps what the file has no column for, and clears what it leaves blank', async () => {
    const { rows } = await read('id,employment,languages,fixed_cost,gender\npt-1,pt,so,50,', [everything], [agency]);
    expect(rows).toMatchObject([
      { change: 'update', interpreter: { ...everything, languages: ['so'], fixedCost: 50, gender: null } },
    ]);
  });

  it('refuses two addresses for one agency', async () => {
    const { errors } = await read(`${HEADER},agency_email\nA,pt,es,1,1,1,a@example.org\nB,pt,es,1,1,1,b@example.org`);
    expect(errors).toMatchObject([{ row: 3, message: expect.stringContaining('in row 2') }]);
  });

  it.each([
    ['CSV', writeRoster],
    ['xlsx', writeRosterWorkbook],
  ])('reads its own %s export as no change', async (_format, write) => {
    const content = await write([everything], [agency]);
    expect((await read(content, [], [agency])).rows[0].interpreter).toEqual(everything);
    expect(await read(content, [everything], [agency])).toMatchObject({
      rows: [{ change: 'same' }],
      agencies: [],
      warnings: [],
    });
  });
});

describe('weekly hours', () => {
  const summarizePreview = (text) =>
    Object.entries(parseWeeklyHours(text)).map(
      ([day, hours]) => `${day} ${hours.map(({ from, to }) => `${from}-${to}`)}`,
    );

  it.each([
    [
      'Monday, Wed 8 AM to 12 PM, 1pm-5pm; Sat: 0900–1300',
      ['mon 08:00-12:00,13:00-17:00', 'wed 08:00-12:00,13:00-17:00', 'sat 09:00-13:00'],
    ],
    ['Sun-Mon', ['sun 00:00-24:00', 'mon 00:00-24:00']],
    ['weekends 18:00-00:00', ['sat 18:00-24:00', 'sun 18:00-24:00']],
  ])('reads %s', (text, expected) => expect(summarizePreview(text)).toEqual(expected));

  it.each(['8-4', 'mornings', 'Mon 8', '40', 'Mon-Wed-Fri 08:00-16:00'])('does not guess in silence at %s', (text) => {
    expect(parseWeeklyHours(text)).toBeNull();
  });
});
