import { getLanguageName } from '#languages';
import { DEFAULT_AGENCY_ID, type InterpreterInput, WEEKDAYS } from '#reference';
import { Random } from '#statistics';

export const SECOND_AGENCY_ID = 'voices';

const SHIFTS = {
  early: { from: '07:00', to: '15:30' },
  day: { from: '08:00', to: '16:30' },
  late: { from: '09:00', to: '17:30' },
  evening: { from: '15:00', to: '23:30' },
  night: { from: '23:00', to: '07:30' },
};
type Shift = keyof typeof SHIFTS;

/** 25 people, by their languages. Each works five days in seven. */
const STAFF: Record<string, Shift[]> = {
  es: [
    'day',
    'day',
    'early',
    'day',
    'late',
    'day',
    'day',
    'late',
    'day',
    'early',
    'evening',
    'evening',
    'night',
    'night',
  ],
  'es pt': ['day'],
  'cmn yue': ['day', 'late'],
  vi: ['day', 'day'],
  ar: ['day', 'late'],
  so: ['day', 'evening'],
  'ru uk': ['day'],
  ase: ['day'],
};
const PER_DIEMS = { es: 4, cmn: 1, vi: 1, so: 1, ht: 1 };
const AGENCY_INTERPRETERS = {
  es: 10,
  cmn: 4,
  vi: 3,
  ar: 3,
  so: 3,
  ru: 3,
  yue: 3,
  ht: 3,
  pt: 2,
  ase: 3,
  ne: 2,
  ko: 2,
  am: 2,
  prs: 2,
  sw: 2,
  uk: 1,
  hmn: 2,
  km: 2,
};

/** 85 people: staff on three shifts, the hospital's own per-diems, and one agency's named interpreters. */
export function generateCampusRoster(seed: number): InterpreterInput[] {
  const random = new Random(seed, 'campus roster');
  const counts = new Map<string, number>();
  const createPerson = (kind: string, languages: string[]) => {
    const [first] = languages;
    const number = (counts.get(first) ?? 0) + 1;
    counts.set(first, number);
    const id = `${kind}-${first}-${number}`;
    const name = `${first === 'ase' ? 'ASL' : getLanguageName(first)} ${number}`;
    return { id, name, languages, email: `${id.toLowerCase()}@example.org` };
  };
  const hourly = { employment: 'part-time', minimumMinutes: 120, billingIncrementMinutes: 15 } as const;
  const expandCounts = (countByLanguage: Record<string, number>) =>
    Object.entries(countByLanguage).flatMap(([language, count]) => Array<string>(count).fill(language));

  const staff = Object.entries(STAFF)
    .flatMap(([languages, shifts]) => shifts.map((shift) => ({ languages: languages.split(' '), shift })))
    .map(({ languages, shift }, index): InterpreterInput => {
      const days = WEEKDAYS.filter((_, day) => (day + 2 * index) % 7 < 5);
      return {
        ...createPerson('FT', languages),
        employment: 'full-time',
        perHour: 32,
        overtimePerHour: 48,
        lunch: { minutes: 30 },
        weeklyHours: Object.fromEntries(days.map((day) => [day, [SHIFTS[shift]]])),
        onCall: languages.includes('ase') ? { callOutFee: 50 } : null,
      };
    });
  const perDiems = expandCounts(PER_DIEMS).map((language) => ({
    ...createPerson('PD', [language]),
    ...hourly,
    agencyId: null,
    perHour: 40 + random.int(6),
  }));
  const agencyInterpreters = expandCounts(AGENCY_INTERPRETERS).map((language) => ({
    ...createPerson('PT', [language]),
    ...hourly,
    agencyId: DEFAULT_AGENCY_ID,
    perHour: (language === 'ase' ? 75 : language === 'es' ? 48 : 54) + random.int(8),
    callOutFee: 10,
  }));
  return [...staff, ...perDiems, ...agencyInterpreters];
}
