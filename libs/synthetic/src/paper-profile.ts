import { type AgencyInput, DEFAULT_AGENCY_ID, type InterpreterInput, type SiteInput } from '#reference';
import { type Distribution, Random } from '#statistics';
import type { HospitalProfile } from './profile.types.js';

/** Shaped like the published case: its staff, its daytime ED rates and its share of bookings. */
const LANGUAGES = [
  {
    code: 'hmn',
    name: 'Hmong',
    inFeed: 'hmn^Hmong^ISO639',
    fullTime: 6,
    partTime: 6,
    arrivalsPerHour: 0.39,
    bookingsADay: 4,
  },
  {
    code: 'ru',
    name: 'Russian',
    inFeed: 'rus^Russian^ISO639',
    fullTime: 1,
    partTime: 2,
    arrivalsPerHour: 0.039,
    bookingsADay: 1,
  },
  {
    code: 'so',
    name: 'Somali',
    inFeed: 'som^Somali^ISO639',
    fullTime: 1,
    partTime: 1,
    arrivalsPerHour: 0.15,
    bookingsADay: 1,
  },
  {
    code: 'vi',
    name: 'Vietnamese',
    inFeed: 'vie^Vietnamese^ISO639',
    fullTime: 1,
    partTime: 2,
    arrivalsPerHour: 0.066,
    bookingsADay: 1,
  },
  {
    code: 'es',
    name: 'Spanish',
    inFeed: 'spa^Spanish^ISO639',
    fullTime: 3,
    partTime: 10,
    arrivalsPerHour: 0.552,
    bookingsADay: 7,
  },
];

const OUTPATIENT_MINUTES = { distribution: 'lognormal', mean: 144, sd: 80 } satisfies Distribution;
const EMERGENCY_MINUTES = { distribution: 'uniform', min: 120, max: 240 } satisfies Distribution;

const CLINICS = ['CARDIOLOGY', 'ONCOLOGY', 'PRENATAL', 'DAY SURGERY', 'PRIMARY CARE'];

export const SYNTHETIC_SETTINGS = {
  priors: { outpatientMinutes: OUTPATIENT_MINUTES, emergencyMinutes: EMERGENCY_MINUTES },
  remote: { mode: 'video', pricePerMinute: 2, qualityPenaltyPerMinute: 1 },
  coordinator: { emails: ['coordinator@example.org'] },
  it: { emails: ['it@example.org'] },
} satisfies SiteInput['settings'];

export const SYNTHETIC_AGENCY: AgencyInput = {
  id: DEFAULT_AGENCY_ID,
  name: 'Synthetic Language Agency',
  emails: ['agency@example.org'],
};

/** Rates are drawn from the published ranges. */
export function generatePaperRoster(seed: number): InterpreterInput[] {
  const random = new Random(seed, 'roster');
  return LANGUAGES.flatMap(({ code, name, fullTime, partTime }) =>
    Array.from({ length: fullTime + partTime }, (_, index): InterpreterInput => {
      const id = index < fullTime ? `FT-${code}-${index + 1}` : `PT-${code}-${index - fullTime + 1}`;
      const person = { id, name: `${name} ${index + 1}`, languages: [code], email: `${id.toLowerCase()}@example.org` };
      return index < fullTime
        ? { ...person, employment: 'full-time', regularMinutes: 480, overtimePerHour: 39 + 3 * random.int(5) }
        : {
            ...person,
            employment: 'part-time',
            fixedCost: 40 + random.int(21),
            includedMinutes: 160,
            extraPerHour: 21 + 3 * random.int(4),
          };
    }),
  );
}

export const PAPER_PROFILE: HospitalProfile = {
  languages: LANGUAGES,
  sampleBookingCount: (mean) => Math.round(mean),
  slots: { firstHour: 8, stepMinutes: 20, count: 20 },
  bookedMinutes: 120,
  outpatientMinutes: OUTPATIENT_MINUTES,
  emergencyMinutes: EMERGENCY_MINUTES,
  clinics: CLINICS.map((unit) => ({ unit })),
  visitTypes: [],
  settings: SYNTHETIC_SETTINGS,
  agencies: [SYNTHETIC_AGENCY],
  generateRoster: generatePaperRoster,
};
