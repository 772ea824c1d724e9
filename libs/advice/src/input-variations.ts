import type { PastSession } from '#forecast';
import { formatDollars, roundToCents } from '#format';
import { type Interpreter, type SiteSettings, siteSettingsSchema, type Vendor, WEEKDAYS } from '#reference';
import { toEpochDay } from '#time';
import type { AdviceInput, VariedInput } from './advice.types.js';
import { DEFAULT_ADVICE_PRICES, type ResolvedAssumptions, wasBookedAhead } from './assumptions.js';

/** Another plausible value of one assumed input. */
export interface Variation {
  value: string;
  settings?: Partial<SiteSettings>;
  sessions?: PastSession[];
  /** Multiplies the lengths that the log does not give. */
  lengthFactor?: number;
  adjustRoster?: (roster: Interpreter[], date: string) => Interpreter[];
}

export type AssumedInput = Omit<VariedInput, 'variations'> & { variations: Variation[] };

/** An input that is missing from a smaller share of the rows is not varied. */
const MIN_MISSING_SHARE = 0.1;
const ABSENCE_CYCLE_DAYS = 5;
const OFFICE_HOURS = Object.fromEntries(WEEKDAYS.slice(0, 5).map((day) => [day, [{ from: '08:00', to: '16:30' }]]));
const formatPrice = (dollars: number) => formatDollars(dollars, 'auto');

function listSettingsInputs(input: AdviceInput, { site, guessedVendorIds }: ResolvedAssumptions) {
  const { vendors, waitCostPerHour, travel, places } = site.settings;
  const defaults = siteSettingsSchema.parse({});
  const isDefault = (key: 'waitCostPerHour' | 'travel') =>
    !input.givenSettings?.includes(key) && JSON.stringify(site.settings[key]) === JSON.stringify(defaults[key]);
  const changeVendors = (change: (vendor: Vendor) => Partial<Vendor>) => ({
    vendors: vendors.map((vendor) => ({ ...vendor, ...change(vendor) })),
  });
  const describePrices = (factor: number) =>
    vendors
      .filter(({ id }) => guessedVendorIds.includes(id))
      .map(({ name, pricePerMinute }) => `${name} ${formatPrice(roundToCents(factor * pricePerMinute))}`)
      .join(' and ');
  const penalty = vendors[0].qualityPenaltyPerMinute;
  const hasPenalty =
    input.givenSettings?.includes('qualityPenaltyPerMinute') ||
    input.site.settings.vendors.some(({ qualityPenaltyPerMinute }) => qualityPenaltyPerMinute > 0);
  const describeWaitCost = (factor: number) =>
    `${formatPrice(factor * waitCostPerHour.outpatient)}, or ${formatPrice(factor * waitCostPerHour.emergency)} in the ED`;
  return [
    guessedVendorIds.length > 0 && {
      id: 'remotePrice',
      name: 'the price of a phone or video minute',
      assumed: describePrices(1),
      remedy: 'Give your contract prices under "vendors" in the settings.',
      variations: [0.6, 1.6].map((factor) => ({
        value: describePrices(factor),
        settings: changeVendors(({ id, pricePerMinute }) =>
          guessedVendorIds.includes(id) ? { pricePerMinute: roundToCents(factor * pricePerMinute) } : {},
        ),
      })),
    },
    !hasPenalty && {
      id: 'remotePenalty',
      name: 'what you would pay to have a minute in person instead of remote',
      assumed: formatPrice(penalty),
      remedy: 'Give it as each vendor\'s "qualityPenaltyPerMinute" in the settings. With 0, plans give it no weight.',
      variations: [0, 2]
        .filter((dollars) => dollars !== penalty)
        .map((dollars) => ({
          value: formatPrice(dollars),
          settings: changeVendors(() => ({ qualityPenaltyPerMinute: dollars })),
        })),
    },
    isDefault('waitCostPerHour') && {
      id: 'waitCost',
      name: 'the value of an hour of waiting',
      assumed: describeWaitCost(1),
      remedy: 'Give it as "waitCostPerHour" in the settings.',
      variations: [0.5, 2].map((factor) => ({
        value: describeWaitCost(factor),
        settings: {
          waitCostPerHour: {
            outpatient: factor * waitCostPerHour.outpatient,
            emergency: factor * waitCostPerHour.emergency,
          },
        },
      })),
    },
    isDefault('travel') &&
      (places.length > 1
        ? {
            id: 'travel',
            name: 'the travel time between facilities',
            assumed: `${travel.defaultMinutes} minutes`,
            remedy: 'Give "places" and "travel" in the settings.',
            variations: [5, 40].map((defaultMinutes) => ({
              value: `${defaultMinutes} minutes`,
              settings: { travel: { ...travel, defaultMinutes } },
            })),
          }
        : {
            id: 'travel',
            name: 'the travel time between sessions',
            assumed: `${travel.withinMinutes} minutes`,
            remedy: 'Add a Facility column to the log, or give "travel" in the settings.',
            variations: [{ value: '15 minutes', settings: { travel: { ...travel, withinMinutes: 15 } } }],
          }),
  ] satisfies (AssumedInput | false)[];
}

function listRosterInputs({ assumedRateIds = [] }: AdviceInput, { roster }: ResolvedAssumptions) {
  const isStaff = ({ employment }: Interpreter) => employment === 'full-time';
  const lacksShift = (person: Interpreter) => isStaff(person) && person.weeklyHours === null;
  const lacksRate = ({ id }: Interpreter) => assumedRateIds.includes(id);
  const changePeople = (applies: (person: Interpreter) => boolean, changes: object) => (people: Interpreter[]) =>
    people.map((person) => (applies(person) ? { ...person, ...changes } : person));
  const addAbsences = (people: Interpreter[], date: string) =>
    people.map((person, index) =>
      isStaff(person) && (toEpochDay(date) + index) % ABSENCE_CYCLE_DAYS === 0
        ? { ...person, timeOff: [...person.timeOff, { from: date, to: date }] }
        : person,
    );
  return [
    roster.some(isStaff) && {
      id: 'staffAbsence',
      name: 'how often staff are away or on other work',
      assumed: 'never',
      remedy: 'Check your leave records, and list only interpreting hours in the roster.',
      variations: [{ value: 'one day in five', adjustRoster: addAbsences }],
    },
    roster.some(lacksShift) && {
      id: 'staffShifts',
      name: 'the hours of staff who have no shift in the roster',
      assumed: 'every open hour',
      remedy: 'Give each staff interpreter a shift in the roster.',
      variations: [
        { value: 'Mon-Fri 08:00-16:30', adjustRoster: changePeople(lacksShift, { weeklyHours: OFFICE_HOURS }) },
      ],
    },
    roster.some(lacksRate) && {
      id: 'agencyRate',
      name: 'the hourly rate of agency and per-diem interpreters',
      assumed: formatPrice(DEFAULT_ADVICE_PRICES.agencyPerHour),
      remedy: 'Give their rates in the roster.',
      variations: [40, 90].map((perHour) => ({
        value: formatPrice(perHour),
        adjustRoster: changePeople(lacksRate, { perHour }),
      })),
    },
  ] satisfies (AssumedInput | false)[];
}

function listLogInputs(input: AdviceInput) {
  const { sessions, hasClasses } = input;
  const isCommon = (predicate: (session: PastSession) => boolean) =>
    sessions.filter(predicate).length >= MIN_MISSING_SHARE * sessions.length;
  const assumesBookings = isCommon((session) => session.bookedAhead == null && wasBookedAhead(session, input));
  const lacksBookings = !hasClasses && isCommon(({ bookedAhead }) => bookedAhead == null);
  return [
    (assumesBookings || lacksBookings) && {
      id: 'bookedAhead',
      name: 'which sessions were booked by the evening before',
      assumed: assumesBookings ? 'all outpatients' : 'none',
      remedy: 'Add a "Booked ahead" column to the log.',
      variations: [
        {
          value: assumesBookings ? 'half of the outpatients' : 'half of the sessions',
          sessions: sessions.map((session, index) => ({
            ...session,
            bookedAhead:
              session.bookedAhead ?? (index % 2 === 0 && (!assumesBookings || wasBookedAhead(session, input))),
          })),
        },
      ],
    },
    isCommon(({ minutes, noShow }) => minutes === null && !noShow) && {
      id: 'sessionLength',
      name: 'the length of sessions that have none in the log',
      assumed: 'the booked or usual length',
      remedy: 'Add the minutes of each session to the log.',
      variations: [
        { value: 'half as long', lengthFactor: 0.5 },
        { value: 'a quarter longer', lengthFactor: 1.25 },
      ],
    },
  ] satisfies (AssumedInput | false)[];
}

/** Lists the inputs that the files and settings do not give, each with its other plausible values. */
export function listAssumedInputs(input: AdviceInput, resolved: ResolvedAssumptions): AssumedInput[] {
  return [...listSettingsInputs(input, resolved), ...listRosterInputs(input, resolved), ...listLogInputs(input)].filter(
    (assumedInput) => assumedInput !== false,
  );
}
