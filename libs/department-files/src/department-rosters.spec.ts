import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { interpreterSchema, WEEKDAYS } from '#reference';
import { formatMinuteOfDay } from '#time';
import { formatWeeklyHours } from './weekly-hours-parser.js';
import { readRoster, writeRoster } from './index.js';

async function read(content, context = {}) {
  const preview = await readRoster(Buffer.from(content), 'roster.csv', {
    today: '2027-01-08',
    existing: [],
    agencies: [],
    ...context,
  });
  return { ...preview, people: preview.rows.map(({ interpreter }) => interpreter), notes: preview.warnings.join('\n') };
}
const readFixture = (name) => read(readFileSync(`test/fixtures/spreadsheets/${name}`));
const formatHours = (person) => person.weeklyHours && formatWeeklyHours(person.weeklyHours);

/** One person's row, with these cells added. */
async function readSingleRow(cells, type = 'Staff') {
  const row = { Name: 'Ana', Type: type, Language: 'Spanish', 'Hourly Rate': '30', ...cells };
  const result = await read([Object.keys(row), Object.values(row)].map((line) => line.join('\t')).join('\n'));
  return {
    ...result,
    person: result.people[0],
    faults: result.errors.map(({ column, message }) => `${column}: ${message}`),
  };
}

describe('rosters as departments keep them', () => {
  it('reads a workbook with shifts, lunches, per-diems and two agencies', async () => {
    const { people, errors, agencies, notes, columns } = await readFixture('roster-as-kept.xlsx');
    const findInterpreter = (id) => people.find((item) => item.id === id);
    expect([errors, people.length]).toEqual([[], 85]);
    expect(findInterpreter('E1005')).toMatchObject({
      perHour: 34,
      overtimePerHour: 51,
      lunch: { at: '12:30', minutes: 30 },
    });
    expect([formatHours(findInterpreter('E1011')), findInterpreter('E1011').lunch.at]).toEqual([
      'Mon-Thu 23:00-07:30; Sun 23:00-07:30',
      '03:00',
    ]);
    expect([findInterpreter('E1009').lunch.at, findInterpreter('E1013').lunch.at]).toEqual(['19:00', null]);
    expect(findInterpreter('C2001')).toMatchObject({
      employment: 'part-time',
      agencyId: null,
      perHour: 38,
      minimumMinutes: 120,
    });
    expect(formatHours(findInterpreter('C2008'))).toBe('Tue 09:00-17:00; Thu 09:00-17:00');
    expect(agencies.map(({ id, cancellation }) => [id, cancellation.hours])).toEqual([
      ['bridge-language-services', 24],
      ['metro-interpreters', 24],
    ]);
    expect(notes).toContain('time and a half (rows 4-28)');
    expect(columns.filter(({ meaning }) => meaning === null).map(({ header }) => header)).toEqual([]);
  });

  it('reads bare numbers as people mean them, and says so', async () => {
    const { people, notes } = await readFixture('roster-bare-numbers.csv');
    expect(people[0]).toMatchObject({ includedMinutes: 120, minimumMinutes: 120, phone: '+16125550102' });
    expect(formatHours(people[1])).toBe('Mon-Sun 13:00-17:00');
    expect(notes).toMatch(/"Included Time": "2" is read as 2 hours \(rows 2, 3\)[^]*"1-5" is read as 13:00 to 17:00/);
  });

  it('reads an export from payroll', async () => {
    const { people } = await readFixture('roster-from-payroll.csv');
    expect(people).toMatchObject([
      { id: '10234', name: 'One Synthetic', employment: 'full-time', languages: ['es', 'pt'], overtimePerHour: 42.75 },
      { employment: 'part-time', agencyId: null, perHour: 27, email: 'two@example.org' },
      { agencyId: null, onCall: { weeklyHours: null }, phone: '+16125550103' },
    ]);
    expect(people.map(formatHours)).toEqual([
      'Mon-Fri 08:00-16:30',
      'Mon 07:00-15:30; Wed 07:00-15:30; Fri 07:00-15:30',
      null,
    ]);
  });

  it('reads days, times and status from columns of their own', async () => {
    const { people } = await readFixture('roster-split-columns.csv');
    expect(people).toMatchObject([
      { regularMinutes: 480, active: true },
      { minimumMinutes: 120, timeOff: [{ from: '2027-01-12', to: '2027-01-12' }] },
      { active: false, agencyId: 'example-agency' },
    ]);
    expect(people.map(formatHours)).toEqual([
      'Mon-Fri 08:00-16:30',
      'Mon 07:00-15:30; Wed 07:00-15:30',
      'Sat 08:00-16:00',
    ]);
  });

  it.each([
    [{ Shift: 'MWF 7a-7p' }, 'Mon 07:00-19:00; Wed 07:00-19:00; Fri 07:00-19:00'],
    [{ Shift: '8-4:30 M-Th; 8-12 F' }, 'Mon-Thu 08:00-16:30; Fri 08:00-12:00'],
    [{ Shift: 'Weekdays 3-11' }, 'Mon-Fri 15:00-23:00'],
    [{ Shift: 'Mon.-Fri. 7:30am - 4pm' }, 'Mon-Fri 07:30-16:00'],
    [{ Shift: 'M T W T F 8-4' }, 'Mon-Fri 08:00-16:00'],
    [{ Mon: '11p-7a', Tue: 'X', Sat: 'On call' }, 'Mon 23:00-07:00'],
    [{ Shift: '8-4:30', 'Hrs/Wk': '40' }, 'Mon-Fri 08:00-16:30'],
    [{ Shift: 'Weekdays' }, 'Mon-Fri 00:00-24:00'],
    [{ Shift: 'Sa-Su 7-7:30' }, 'Sat-Sun 07:00-19:30'],
    [{ Shift: 'Mon thru Wed nights 11-7' }, 'Mon-Wed 23:00-07:00'],
    [{ Shift: 'TTh 0700-1530' }, 'Tue 07:00-15:30; Thu 07:00-15:30'],
    [{ Shift: 'Fri 08:00-04:30' }, 'Fri 08:00-16:30'],
    [{ Shift: 'Fri 17:00-08:00' }, 'Fri 17:00-08:00'],
    [{ Shift: 'Mon-Wed-Fri 9 to noon' }, 'Mon 09:00-12:00; Wed 09:00-12:00; Fri 09:00-12:00'],
    [{ Shift: 'On call' }, 'none'],
    [{ Days: 'Sat', Shift: 'Nights', Start: '11:00', End: '7:00' }, 'Sat 23:00-07:00'],
    [{ Mon: '8-4', Tue: 'OFF', Wed: '10-6', Sat: '' }, 'Mon 08:00-16:00; Wed 10:00-18:00'],
    [{ Shift: '9-5', Monday: 'X', Tuesday: 'x' }, 'Mon-Tue 09:00-17:00'],
    [{ Shift: 'M-F 8-4 except Wed' }, 'Mon-Tue 08:00-16:00; Thu-Fri 08:00-16:00'],
    [{ Shift: '8-4 (off Mon and Sun)' }, 'Tue-Sat 08:00-16:00'],
    [{ Shift: '8-4 M-F, Fri off' }, 'Mon-Thu 08:00-16:00'],
    [{ Shift: '8-4; Sat, Sun off' }, 'Mon-Fri 08:00-16:00'],
    [{ Shift: 'M-F 8-5, Fri 8-12' }, 'Mon-Thu 08:00-17:00; Fri 08:00-12:00'],
    [{ Shift: 'M-F 8-12, Fri 1-5' }, 'Mon-Thu 08:00-12:00; Fri 08:00-12:00, 13:00-17:00'],
    [{ Shift: 'M-F 8-5 (Fri until 3)' }, 'Mon-Thu 08:00-17:00; Fri 08:00-15:00'],
    [{ Shift: 'M-F from 8am to 4pm + every other Sat' }, 'Mon-Fri 08:00-16:00'],
    [{ Shift: '9-5 M-F; Sat 9-1' }, 'Mon-Fri 09:00-17:00; Sat 09:00-13:00'],
    [{ Shift: 'Every other Sat 7a-7p, Mon 7a-7p' }, 'Mon 07:00-19:00'],
    [{ Shift: 'Nights', Mon: '11-7' }, 'Mon 23:00-07:00'],
    [{ Shift: '3x12 7a-7p M/T/W' }, 'Mon-Wed 07:00-19:00'],
    [{ Shift: '3p-11p', 'Days Off': 'Mon & Tue', PTO: '2027-03-01' }, 'Wed-Sun 15:00-23:00'],
    [{ Shift: 'M-F 8-4', Sat: '9-12' }, 'Mon-Fri 08:00-16:00; Sat 09:00-12:00'],
    [{ 'Mon 1/11': '8-4', 'Tue 1/12': 'RDO', 'Wed 1/13': '8-4' }, 'Mon 08:00-16:00; Wed 08:00-16:00'],
    [{ 'Mon In': '8:00', 'Mon Out': '4:30', 'Tue In': '', 'Tue Out': '' }, 'Mon 08:00-16:30'],
    [{ 'Weekday Hours': '8-4', 'Weekend Hours': '7a-7p' }, 'Mon-Fri 08:00-16:00; Sat-Sun 07:00-19:00'],
    [{ Mon: 'OFF', Tue: 'OFF', Wed: 'OFF', Thu: 'OFF', Fri: 'OFF' }, 'none'],
  ])('reads the hours %j', async (cells, expected) => {
    const { person, faults } = await readSingleRow(cells);
    expect([faults, formatHours(person)]).toEqual([[], expected]);
  });

  it.each([
    ['weekdays after 5', 'Mon-Fri 17:00-24:00'],
    ['Mon before noon', 'Mon 00:00-12:00'],
    ['not available Mondays', 'Tue-Sun 00:00-24:00'],
    ['Evenings & weekends', 'Mon-Fri 17:00-22:00; Sat-Sun 00:00-24:00'],
    ['weekends and evenings', 'Mon-Fri 17:00-22:00; Sat-Sun 00:00-24:00'],
    ['Tue mornings and evenings', 'Tue 08:00-12:00, 17:00-22:00'],
  ])('reads the availability %j', async (Availability, expected) => {
    expect(formatHours((await readSingleRow({ Availability }, 'PRN')).person)).toBe(expected);
  });

  it('reads columns of ticks for languages and for days', async () => {
    const { people, columns } = await read(
      'Name,Type,Rate,Spanish,ASL,Chinese (Mandarin),Male,Shift,S,M,T,W,T,F,S\nAna,FT,30,X,No,pending,x,8-4,,x,,,x,,x\nBo,FT,30,,Certified,✓,,8-4,x,,,,,,',
    );
    expect(people.map((item) => [item.languages, formatHours(item)])).toEqual([
      [['es'], 'Mon 08:00-16:00; Thu 08:00-16:00; Sat 08:00-16:00'],
      [['ase', 'cmn'], 'Sun 08:00-16:00'],
    ]);
    expect(columns.filter(({ meaning }) => meaning === null).map(({ header }) => header)).toEqual(['Male']);
  });

  it('takes what a heading, a blank or a ditto mark says from above, and leaves vacancies out', async () => {
    const { people } = await read(
      'Language,Name,Shift,Rate\nSTAFF\nSpanish,Ana,M-F 8-4,30\n,Bo,same,30\n,VACANT,M-F 8-4,30\nPER DIEMS\nSomali,Cy,Sat 8-4,36',
    );
    expect(people.map((item) => [item.name, item.employment, ...item.languages, formatHours(item)])).toEqual([
      ['Ana', 'full-time', 'es', 'Mon-Fri 08:00-16:00'],
      ['Bo', 'full-time', 'es', 'Mon-Fri 08:00-16:00'],
      ['Cy', 'part-time', 'so', 'Sat 08:00-16:00'],
    ]);
  });

  it('warns of a note that somebody has left', async () => {
    expect((await readSingleRow({ Comments: 'Resigned 11/2026' })).notes).toContain('"Comments" says "resigned"');
  });

  it.each([
    [{ 'Hourly Rate': '$55/hr (2 hr min)' }, 'Agency', { perHour: 55, minimumMinutes: 120 }],
    [{ Language: 'Spanish, French (basic)', Phone: 'x4521' }, 'Staff', { languages: ['es'], phone: null }],
    [{ Name: 'Jose\u0301' }, 'Staff', { id: 'josé', name: 'José' }],
    [{ Inactive: 'Y' }, 'Staff', { active: false }],
    [{ 'Per Diem?': 'Y' }, 'Employee', { employment: 'part-time', agencyId: null }],
    [{ FTE: '5%' }, '', { employment: 'part-time' }],
    [{}, 'Part-time 0.6', { employment: 'full-time' }],
    [{ 'Minimum Hours': '2' }, 'PRN', { minimumMinutes: 120, agencyId: null }],
    [{ 'Min Hrs': '1.5' }, 'Contractor', { minimumMinutes: 90, agencyId: 'agency' }],
    [{ Minimum: '2 hr min', 'Call-out Fee': '$25' }, 'Agency', { minimumMinutes: 120, callOutFee: 25 }],
    [{ Minimum: '90', Increment: '15' }, 'PRN', { minimumMinutes: 90, billingIncrementMinutes: 15 }],
    [{ Fee: '90', 'Included Hours': '2' }, 'Agency', { perHour: null, fixedCost: 90, extraPerHour: 30 }],
    [{ 'Regular Hours': '36', Shift: 'Mon-Wed 7a-7p' }, 'FTE', { employment: 'full-time', regularMinutes: 720 }],
    [{ 'Hours/Week': '40', 'OT Rate': '1.5' }, 'FT', { regularMinutes: 480, overtimePerHour: 45 }],
    [{ 'Hourly Rate': '', Salary: '$62,400' }, 'Staff', { perHour: 30 }],
    [{ Language: 'Spanish (certified); Chinese (Mandarin, Cantonese)' }, 'Staff', { languages: ['es', 'cmn', 'yue'] }],
    [{ 'HR Flag': 'Termed' }, 'Staff', { active: false }],
    [{ 'Certification Status': 'Inactive' }, 'Staff', { active: true }],
    [{ 'Termination Date': '10/30/2020' }, 'Staff', { active: false }],
    [{ 'Regular Hours': '12', Shift: 'M W F 8-12', OT: '1.5x' }, 'Staff', { regularMinutes: 240, overtimePerHour: 45 }],
    [
      { 'Hourly Rate': '', Fee: '90', 'Time Included': '2', 'Addl Hourly': '55' },
      'Agency',
      { includedMinutes: 120, extraPerHour: 55 },
    ],
    [
      { Shift: 'M-F 8-4:30 (lunch 12-12:30)', Cell: '612-555-0102 x12' },
      'Staff',
      { lunch: { at: '12:00' }, phone: '+16125550102' },
    ],
    [{ Days: 'On call', Cell: '6.125550102E9' }, 'PRN', { onCall: { weeklyHours: null }, phone: '+16125550102' }],
    [{ Status: 'LOA' }, 'Staff', { active: false }],
    [{ 'Hourly Rate': '' }, 'Terminated', { active: false }],
    [{ Active: 'Inactive' }, 'Staff', { active: false }],
    [{ Phone: '16125550100.00', Email: 'N/A' }, 'Staff', { phone: '+16125550100', email: null }],
    [{ 'Second Language': 'Hmong', 'Lang 3': 'N/A' }, 'Staff', { languages: ['es', 'hmn'] }],
    [{ Shift: 'M-F 8-4', Lunch: '1-1:30' }, 'Staff', { lunch: { at: '13:00', minutes: 30 } }],
    [{ Shift: 'M-F 11p-7a', Lunch: '3:00' }, 'Staff', { lunch: { at: '03:00', minutes: 30 } }],
    [{ Lunch: '0.5' }, 'Staff', { lunch: { at: null, minutes: 30 } }],
    [{ Lunch: '45 min (unpaid)' }, 'Staff', { lunch: { at: null, minutes: 45 } }],
    [
      { Shift: 'M-F 8-4; on call Sat', 'Call-out Fee': '50' },
      'Staff',
      { onCall: { callOutFee: 50, weeklyHours: { sat: [{ from: '00:00', to: '24:00' }] } } },
    ],
    [
      { PTO: '3/1/2027-3/15/2027, April 2, 2027' },
      'Staff',
      {
        timeOff: [
          { from: '2027-03-01', to: '2027-03-15' },
          { from: '2027-04-02', to: '2027-04-02' },
        ],
      },
    ],
  ])('reads %j of %s', async (cells, type, expected) => {
    const { person, faults } = await readSingleRow(cells, type);
    expect(faults).toEqual([]);
    expect(person).toMatchObject(expected);
  });

  it.each([
    [{ 'Minimum Hours': '120' }, 'Minimum Hours: "120" is more than 24 hours'],
    [{ Shift: 'no Thursdays after 3' }, 'Shift: "no Thursdays after 3" is not hours'],
    [{ Shift: '9-5 M-F, Sat 9-1' }, 'is not hours'],
    [{ Shift: 'weekends and 5-9pm M-F' }, 'is not hours'],
    [{ Chinese: 'x' }, 'Chinese: "x" is under a header that could be'],
    [{ Minimum: '$100' }, 'Minimum: "$100" is money'],
    [{ Phone: '6.12556E+09' }, 'Phone: "6.12556E+09" has lost its last digits'],
    [{ Status: 'Maybe' }, 'Status: "Maybe" is not one of'],
    [{ 'Hourly Rate': '-5' }, 'Hourly Rate: "-5" is negative'],
    [{ 'Hourly Rate': '' }, 'Hourly Rate: is empty'],
  ])('refuses %j in the words of the file', async (cells, fault) => {
    expect((await readSingleRow(cells, 'Agency')).faults).toEqual([expect.stringContaining(fault)]);
  });

  it('passes over units, headings, totals and a footer, and joins the rows of one person', async () => {
    const { people, errors } = await read(
      'Name,Type,Language,Rate,Minimum\n,,,$/hr,minutes\nPER DIEMS,,,,\nAna,PRN,Spanish,30,10\nAna,PRN,French,30,10\nTotal (1),,,30,\n\nPrinted 1/2/2027,by HR,,,\n',
    );
    expect([errors, people]).toMatchObject([[], [{ languages: ['es', 'fr'], minimumMinutes: 10 }]]);
  });

  it('says a problem once, with its rows', async () => {
    const { errors } = await read(
      `Name,Type,Language\n${['A', 'B', 'C'].map((name) => `${name},Staff,es`).join('\n')}`,
    );
    expect(errors).toEqual([
      { row: 2, rows: [2, 3, 4], column: '', message: expect.stringContaining('add the column "Hourly rate"') },
    ]);
  });

  it('takes a chosen meaning over a remembered one, and that over a guess', async () => {
    const content = 'Who,Type,Tongue,Rate,Comp\nAna,Staff,Spanish,99,30';
    await expect(read(content)).rejects.toThrow('--column "Its Name=name"');
    const rememberedColumns = { who: 'name', tongue: 'language', rate: 'per_hour', absent: 'email' };
    expect((await read(content, { rememberedColumns })).people[0].perHour).toBe(99);
    expect((await read(content, { rememberedColumns, columns: { Comp: 'Hourly rate' } })).people[0].perHour).toBe(30);
    await expect(read(content, { rememberedColumns, columns: { Pay: 'per_hour' } })).rejects.toThrow(
      'no column named "Pay"',
    );
  });

  it('refuses more staff on one day than a plan can hold', async () => {
    const rows = Array.from({ length: 1001 }, (_, index) => `S${index},staff,es,30`);
    await expect(read(['id,type,language,rate', ...rows].join('\n'))).rejects.toThrow(
      '1001 interpreters would be on duty',
    );
  });

  it('reads back any terms that it exports', async () => {
    const time = fc.integer({ min: 0, max: 47 }).map((step) => formatMinuteOfDay(step * 30));
    const hours = fc
      .tuple(time, time)
      .filter(([from, to]) => from !== to)
      .map(([from, to]) => ({ from, to: to === '00:00' ? '24:00' : to }));
    const week = fc.dictionary(fc.constantFrom(...WEEKDAYS), fc.array(hours, { minLength: 1, maxLength: 2 }), {
      noNullPrototype: true,
    });
    const [money, minutes] = [fc.constantFrom(0, 2, 38.5), fc.constantFrom(5, 30, 120)];
    const onCall = fc.record({
      weeklyHours: fc.option(week.filter((days) => Object.keys(days).length > 0)),
      callOutFee: money,
      perHour: fc.option(money),
      minimumMinutes: minutes,
      noticeMinutes: minutes,
    });
    const common = {
      weeklyHours: fc.option(week),
      lunch: fc.option(fc.record({ at: fc.option(time), minutes })),
      onCall: fc.option(onCall),
      perHour: fc.option(money),
      active: fc.boolean(),
    };
    const terms = fc.oneof(
      fc.record({ ...common, employment: fc.constant('full-time'), regularMinutes: minutes, overtimePerHour: money }),
      fc.record({
        ...common,
        employment: fc.constant('part-time'),
        agencyId: fc.constantFrom(null, 'agency'),
        fixedCost: money,
        includedMinutes: minutes,
        extraPerHour: money,
        callOutFee: fc.option(money),
        minimumMinutes: fc.option(minutes),
      }),
    );
    await fc.assert(
      fc.asyncProperty(terms, async (input) => {
        const person = interpreterSchema.parse({ id: 'a', name: 'A', languages: ['es'], ...input });
        expect((await read(writeRoster([person], []))).people).toEqual([person]);
      }),
      { seed: 17, numRuns: 150 },
    );
  });
});
