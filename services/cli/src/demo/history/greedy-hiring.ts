import {
  containsInstant,
  type NewOrderLine,
  buildNewOrderLine,
  findHireCandidates,
  type OrderContext,
  getRequestRules,
  type TimeInterval,
  createInterval,
  canInterpret,
  computeStaffing,
} from '#staffing';
import { getDistributionMean, sum } from '#statistics';
import { type SyntheticVisit, generateSyntheticVisits } from '#synthetic';
import { addDays, MINUTE_MS, addMinutes } from '#time';
import { type DemoDepartment, getSyntheticLocation } from './department.js';

const BLOCK_MINUTES = 120;
const TRAVEL_MINUTES = 10;
const MAX_WAIT_MINUTES = 10;
const GRID_MS = 30 * MINUTE_MS;

interface ExpectedVisit {
  language: string;
  at: Date;
  minutes: number;
  /** What phone or video would cost. */
  worth: number;
}

interface Worker {
  languages: string[];
  windows: TimeInterval[];
}

/**
 * Hires a block wherever the visits that it would take cost more by phone or video. The solver does better, but would
 * take minutes over four weeks.
 */
export function selectHiresGreedily(
  department: DemoDepartment,
  date: string,
  bookings: SyntheticVisit[],
  now: Date,
): NewOrderLine[] {
  const hires: NewOrderLine[] = [];
  const staff = [addDays(date, -1), date].flatMap((day) => computeStaffing({ ...department, date: day }).duties);
  let unserved = findUnservedVisits(staff, estimateVisits(department, date, bookings));
  while (unserved.length > 0) {
    const { language, at } = unserved[0];
    const from = new Date(Math.floor(at.getTime() / GRID_MS) * GRID_MS);
    const block = [createInterval(from, addMinutes(from, BLOCK_MINUTES))];
    const ordering: OrderContext = {
      ...{ ...department, date, now },
      roster: department.roster.filter((person) => canInterpret(person, language)),
      hires: hires.map((hire) => ({ ...hire, status: 'accepted', substitute: null })),
    };
    const offer = findHireCandidates(ordering, language, block).at(0);
    const hire = offer && buildNewOrderLine(ordering, offer, offer.rates.perHour == null ? offer.available : block);
    const stillUnserved = hire ? findUnservedVisits([{ ...hire, windows: hire.shifts }], unserved) : unserved;
    const saving = sum(
      unserved.filter((visit) => !stillUnserved.includes(visit)).map(({ worth: remoteCost }) => remoteCost),
    );
    if (hire && saving > hire.terms.fixedCost) hires.push(hire);
    unserved = hire && hires.includes(hire) ? stillUnserved : unserved.slice(1);
  }
  return hires;
}

/** The bookings, and last week's arrivals in place of a forecast. */
function estimateVisits(
  { hospital, site: { settings } }: DemoDepartment,
  date: string,
  bookings: SyntheticVisit[],
): ExpectedVisit[] {
  const { outpatientMinutes, emergencyMinutes } = settings.priors;
  const arrivals = generateSyntheticVisits(hospital, addDays(date, -7))
    .filter((visit) => visit.class === 'emergency')
    .map((visit) => ({ ...visit, start: addMinutes(visit.start, 7 * 24 * 60) }));
  const expectedVisits = [...bookings, ...arrivals].map((visit) => {
    const { language, start: at } = visit;
    const minutes = getDistributionMean(visit.class === 'emergency' ? emergencyMinutes : outpatientMinutes);
    const { vendors, remotePenaltyPerMinute } = getRequestRules(settings, { ...getSyntheticLocation(visit), language });
    const perMinute = (vendors.at(0)?.pricePerMinute ?? Infinity) + remotePenaltyPerMinute;
    return { language, at, minutes, worth: minutes * perMinute };
  });
  return expectedVisits.sort((left, right) => +left.at - +right.at || right.worth - left.worth);
}

/** Returns the demand that `workers` leave unserved under greedy first-fit assignment. */
function findUnservedVisits(workers: Worker[], expectedVisits: ExpectedVisit[]): ExpectedVisit[] {
  const freeAt = new Map<Worker, Date>();
  return expectedVisits.filter(({ language, at, minutes }) => {
    const latestStart = addMinutes(at, MAX_WAIT_MINUTES);
    const assignedWorker = workers.find(
      (worker) =>
        (freeAt.get(worker) ?? at) <= latestStart &&
        canInterpret(worker, language) &&
        containsInstant(worker.windows, at),
    );
    if (assignedWorker) freeAt.set(assignedWorker, addMinutes(at, minutes + TRAVEL_MINUTES));
    return !assignedWorker;
  });
}
