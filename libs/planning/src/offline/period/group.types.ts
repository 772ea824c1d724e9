// One group of languages that shares no interpreter with the rest, compiled to arrays. Periods count from 0 here.

/** Costs closer than this, in dollars, are equal. */
export const TOLERANCE = 1e-5;

/** Interpreters who may serve the same patients at the same times. */
export interface Skill {
  /** For each period, and for the end of the day: the first period from then on in which a session may start. */
  nextStart: Int32Array;
  kinds: number[];
}

/** Pay by load, with a line `slope × load + offset` that is nowhere above it. */
export interface Tariff {
  pay: Float64Array;
  slope: number;
  offset: number;
}

/** Interpreters of one skill and one tariff. Once hired they are interchangeable. Their pay for no load is 0. */
export interface Kind extends Omit<Tariff, 'offset'> {
  skill: number;
}

export interface Workforce {
  periods: number;
  skills: Skill[];
  kinds: Kind[];
}

/** The group's patients in one scenario, in order of arrival. */
export interface Caseload {
  size: number;
  arrival: Int32Array;
  length: Int32Array;
  unserved: Float64Array;
  /** For each period of waiting. */
  waitCost: Float64Array;
  /** For each skill, the patients whom it may serve, ascending. */
  eligible: number[][];
}

/** How many interpreters of each kind work. Fractions give a lower bound. */
export type Capacity = ArrayLike<number>;

/** What one interpreter does in a day: these patients in this order, each as early as possible. */
export interface PeriodRoute {
  kind: number;
  patients: number[];
}

export interface RouteSchedule {
  routes: PeriodRoute[];
  cost: number;
}

/** The best schedule found for a capacity in one scenario, with a lower bound. */
export interface BoundedSchedule extends RouteSchedule {
  lowerBound: number;
}

/** For every capacity, a scenario costs at least `constant + Σ slopes[kind] × capacity[kind]`. */
export interface Cut {
  constant: number;
  slopes: number[];
}

export function evaluateCut({ constant, slopes }: Cut, capacity: Capacity): number {
  let value = constant;
  for (let kind = 0; kind < slopes.length; kind++) value += slopes[kind] * capacity[kind];
  return value;
}
