import { interpreterSchema } from '#reference';
import { getScheduledHours } from '#staffing';
import { addDays } from '#time';
import { readRoster, writeRosterWorkbook } from '../index.js';
import { buildWorkbook } from '../testing/workbook-builder.js';

const PLACES = [
  { id: 'main', name: 'Main Campus' },
  { id: 'north', name: 'North' },
];
const createStaff = (name: string, changes = {}) =>
  interpreterSchema.parse({
    ...{ id: name.slice(0, 2), name, languages: ['es'], employment: 'full-time', perHour: 30, overtimePerHour: 45 },
    ...changes,
  });
const WEEKDAY_HOURS = Object.fromEntries(
  ['mon', 'tue', 'wed', 'thu', 'fri'].map((day) => [day, [{ from: '08:00', to: '16:00' }]]),
);
const ANA = createStaff('Ana Testa', { weeklyHours: WEEKDAY_HOURS, email: 'ana@example.org' });

async function read(lines: string[] | Buffer, context = {}) {
  const bytes = Array.isArray(lines) ? Buffer.from(lines.join('\n')) : lines;
  const options = { existing: [ANA], agencies: [], places: PLACES, today: '2027-01-08', ...context };
  const { rows, errors, warnings } = await readRoster(bytes, 'schedule.csv', options);
  const people = rows.map(({ interpreter }) => interpreter);
  return { rows, people, errors: errors.map(({ message }) => message), notes: warnings.join('\n') };
}

const formatDays = (person, dayCount = 3, firstDate = '2027-01-11') =>
  Array.from({ length: dayCount }, (_, offset) =>
    getScheduledHours(person, addDays(firstDate, offset))
      .map(({ from, to }) => `${from}-${to}`)
      .join(),
  );

describe('a schedule of dated shifts', () => {
  it.each([
    [
      'QGenda',
      'Schedule Date,Staff First Name,Staff Last Name,Task Name,Start Time,End Time',
      '1/11/2027,Ana,Testa,Spanish Day,7:00 AM,3:30 PM',
      '1/13/2027,Ana,Testa,Spanish Night,11:00 PM,7:30 AM',
    ],
    [
      'Teams Shifts',
      'Member,Work Email,Group,Start Date,Start Time,End Date,End Time,Theme Color,Unpaid Break (minutes),Shared',
      'A. Testa,ANA@example.org,Spanish,01/11/2027,07:00,01/11/2027,15:30,1. White,30,1. Shared',
      'A. Testa,ANA@example.org,Spanish,01/12/2027,07:00,01/12/2027,15:30,1. White,30,2. Not Shared',
      'A. Testa,ANA@example.org,Spanish,01/13/2027,23:00,01/14/2027,07:30,1. White,30,1. Shared',
    ],
    [
      'When I Work',
      'Position,First Name,Last Name,Employee ID,Shift Start Date,Shift Start Time,Shift End Time,Hourly Rate,Status',
      'Spanish Interpreter,Ana,Testa,1001,2027-01-11,7:00 am,3:30 pm,30,Published',
      'Spanish Interpreter,,,,2027-01-12,7:00 am,3:30 pm,0,Published',
      'Spanish Interpreter,Ana,Testa,1001,2027-01-13,11:00 pm,7:30 am,34,Published',
    ],
    [
      'dates with times, day first',
      'Employee,Start,End',
      '"Testa, Ana",11/01/2027 07:00,11/01/2027 15:30',
      '"Testa, Ana",13/01/2027 23:00,14/01/2027 07:30',
    ],
    ['hours in one cell', 'Name,Date,Shift', 'Ana Testa,1/11/27,7-3:30', 'Ana Testa,1/13/27,11p-7:30a'],
    [
      'a weekday beside the date',
      'Date,Day,Name,Start,End',
      '1/11/2027,Mon,Ana Testa,0700,1530',
      '1/13/2027,Wed,Ana Testa,2300,0730',
    ],
    [
      'a grid under an old title',
      'Form revised 2016,,,',
      'Name,Mon 1/11,Tue 1/12,Wed 1/13',
      'Ana Testa,7a-3:30p,,11p-7:30a',
    ],
    [
      'a type of row',
      'Date,Name,Type,Start,End',
      '1/11/2027,Ana Testa,Shift,0700,1530',
      '1/13/2027,Ana Testa,Shift,2300,0730',
    ],
    ['a grid', 'Name,Mon 1/11,Tue 1/12,Wed 1/13', 'Ana Testa,0700-1530,OFF,2300-0730'],
    ['a grid without weekdays', 'Name,11-Jan,12-Jan,13-Jan', 'Ana Testa,7a-3:30p,,11p-7:30a'],
    ['a grid with brackets', 'Name,Mon (1/11),Tue (1/12),Wed (1/13)', 'Ana Testa,7a-3:30p,x,11p-7:30a'],
    ['a month', 'January 2027,,,', 'Name,11,12,13', 'Ana Testa,7a-3:30p,-,11p-7:30a'],
    [
      'a grid with in and out',
      'Name,Mon 1/11 In,Mon 1/11 Out,Tue 1/12 In,Tue 1/12 Out,Wed 1/13 In,Wed 1/13 Out',
      'Ana Testa,7:00,3:30,,,11:00 PM,7:30 AM',
    ],
  ])('reads %s, and changes only its dates', async (_, ...lines) => {
    const { people, errors } = await read(lines);
    expect([errors, people.length]).toEqual([[], 1]);
    expect(formatDays(people[0], 4)).toEqual(['07:00-15:30', '', '23:00-07:30', '08:00-16:00']);
    expect(people[0]).toEqual({ ...ANA, datedShifts: people[0].datedShifts });
    expect((await read(lines, { existing: people })).rows[0].change).toBe('same');
  });

  it('limits leave to its date, and withdraws it when a later schedule has a shift there', async () => {
    const header = 'Name,Language,Type,Hourly rate,Mon 1/11,Tue 1/12,Wed 1/13';
    const { people } = await read([header, 'Bo,Somali,Staff,30,8-4,8-4,PTO']);
    expect(people[0].timeOff).toEqual([{ from: '2027-01-13', to: '2027-01-13' }]);
    expect([formatDays(people[0])[2], formatDays(people[0], 1, '2027-01-20')[0]]).toEqual(['', '08:00-16:00']);
    const later = await read([header, 'Bo,Somali,Staff,30,8-4,8-4,9-1'], { existing: people });
    expect([later.people[0].timeOff, formatDays(later.people[0])[2]]).toEqual([[], '09:00-13:00']);
  });

  it("keeps the coordinator's time off, and says so", async () => {
    const existing = [{ ...ANA, timeOff: [{ from: '2027-01-11', to: '2027-01-11' }] }];
    const { people, notes } = await read(['Name,Mon 1/11', 'Ana Testa,8-4'], { existing });
    expect([formatDays(people[0], 1), notes]).toEqual([[''], expect.stringContaining('the time off holds')]);
  });

  it("reads Teams' sheet of time off, by the day and by the hour", async () => {
    const { writeXlsx } = await import('hucre/xlsx');
    const header = ['Member', 'Start Date', 'Start Time', 'End Date', 'End Time'];
    const shifts = [
      [...header, 'Group'],
      ['Ana Testa', '1/11/2027', '07:00', '1/11/2027', '15:30', 'Spanish'],
    ];
    const timeOff = [
      [...header, 'Time Off Reason'],
      ['Ana Testa', '1/11/2027', '12:00', '1/11/2027', '15:30', 'Dentist'],
      ['Ana Testa', '1/12/2027', '00:00', '1/14/2027', '00:00', 'Vacation'],
    ];
    const sheets = [
      { name: 'Shifts', rows: shifts },
      { name: 'Time Off', rows: timeOff },
    ];
    const { people } = await read(Buffer.from(await writeXlsx({ sheets })));
    expect(formatDays(people[0], 4)).toEqual(['07:00-12:00', '', '', '08:00-16:00']);
  });

  it('adds someone with pay for the listed dates only, at the location of each shift', async () => {
    const lines = [
      'Site,Position,Name,Shift Date,Start Time,End Time,Hourly Rate',
      'Main Campus,Somali Interpreter,Bo,2027-01-11,8:00 AM,12:00 PM,29',
      'North Clinic,Somali Interpreter,Bo,2027-01-11,1:00 PM,5:00 PM,29',
    ];
    expect((await read(lines)).people).toMatchObject([
      { languages: ['so'], perHour: 29, datedShifts: { '2027-01-11': [{ placeId: 'main' }, { placeId: 'north' }] } },
    ]);
    expect((await read(lines)).people[0].weeklyHours).toEqual({});
    const forAdvice = await read(lines, { assumedPay: { staffPerHour: 40, agencyPerHour: 60 } });
    expect(formatDays(forAdvice.people[0], 1, '2026-11-02')).toEqual(['08:00-12:00,13:00-17:00']);
  });

  it.each([
    [['Name,Mon 1/11', 'Bo,8-4'], 'is not on the roster, and the file gives no pay'],
    [['Name,Mon 1/11', 'Ana Testa,D'], 'is not hours such as'],
    [['Name,Shift Date,Start,End', 'Ana Testa,2027-01-11,8:00,'], 'needs a start time and a different end time'],
    [['Name,Mon 1/11', 'Chi Sample,8-4'], 'is the name of more than one person'],
  ])('rejects %j', async (lines, message) => {
    const existing = [ANA, createStaff('Chi Sample'), createStaff('Chi Sample', { id: 'other' })];
    expect((await read(lines, { existing })).errors).toEqual([expect.stringContaining(message)]);
  });

  it('reads a date of hire as part of a roster, and keeps dated shifts through a roster import', async () => {
    const existing = [{ ...ANA, datedShifts: { '2027-01-11': [] } }];
    const lines = ['Name,Language,Start Date,Start Time,End Time,Rate', 'Ana Testa,Spanish,3/14/2019,9:00,17:00,30'];
    expect(formatDays((await read(lines, { existing })).people[0], 2)).toEqual(['', '09:00-17:00']);
    expect((await read(await writeRosterWorkbook(existing, []), { existing })).rows[0].change).toBe('same');
  });
});

describe('a workbook with a roster and a schedule', () => {
  const Roster = [
    'Name|Languages|Employment|Hourly Rate|Start Date|Email',
    'Bo Sample|Somali|Full-time|32|3/1/2019|bo@example.org',
    'Cy Model|Hmong|Per diem|40|6/15/2021|cy@example.org',
  ];
  const Phones = ['Name|Phone', 'Bo Sample|612-555-0100'];
  const shiftList = ['Name|Date|Start Time|End Time|Languages|Email', 'Bo Sample|1/13/2027|7:00 AM|3:30 PM|Somali|'];
  const grid = ['Name|Mon 1/11|Tue 1/12|Wed 1/13', 'Bo Sample|OFF|OFF|7-3:30'];

  it.each([
    ['a list of shifts after the roster', { Roster, Shifts: shiftList }],
    ['a grid before the roster', { Week: grid, Roster }],
    ['a grid, a roster and a phone list', { Roster, Phones, Week: grid }],
  ])('imports both from %s', async (_, sheets) => {
    const { people, errors } = await read(await buildWorkbook(sheets), { existing: [] });
    expect(errors).toEqual([]);
    expect(people).toMatchObject([
      { name: 'Bo Sample', languages: ['so'], email: 'bo@example.org' },
      { name: 'Cy Model', employment: 'part-time', perHour: 40 },
    ]);
    expect(formatDays(people[0], 1, '2027-01-13')).toEqual(['07:00-15:30']);
  });

  it('leaves out a phone list and an outdated roster, and says so', async () => {
    const sheets = { Phones, 'Old roster': Roster, Week: ['Name|Mon 1/11|Tue 1/12', 'Ana Testa|OFF|7-3:30'] };
    const { people, errors, notes } = await read(await buildWorkbook(sheets));
    expect([errors, people.map(({ name }) => name)]).toEqual([[], ['Ana Testa']]);
    expect(notes).toMatch(/"Phones" is neither a schedule nor a roster/);
    expect(notes).toMatch(/"Old roster" has some of these columns/);
  });
});
