/**
 * The coefficients of the policy's cost estimates.
 * `bench/tune-policy.mjs` fits them by simulation. A pair ending in `Pooled` and `Alone` is interpolated by
 * 1 / (eligible interpreters on duty).
 */
export const TUNED_PARAMETERS = {
  /** The time constant of a visit's discount. */
  discountMinutesPooled: 41,
  discountMinutesAlone: 168,
  /** The share of the arrival time's variance that counts. A route is replanned before most of the risk occurs. */
  delayRiskPooled: 0.54,
  delayRiskAlone: 0.19,
  /** Standard deviations added to an uncertain arrival time. */
  delayMarginPooled: 0.22,
  delayMarginAlone: 0.12,
  /** The share of the delay beyond the break-even wait that a switch to phone or video avoids. */
  abandonmentPooled: 0.7,
  abandonmentAlone: 0.3,
  /** Multiplies the cost of phone or video. */
  remoteCostPooled: 1.16,
  remoteCostAlone: 0.97,
  /** Multiplies the expected loss from a window that closes before the interpreter arrives. */
  closingRisk: 0.35,
  /** The same for a visit that has no vendor and no later window. */
  unservedRiskPooled: 2.46,
  unservedRiskAlone: 6,
  /** Multiplies the expected pay after the end of a shift. */
  overtimeRisk: 0.58,
  /** The share of a possible no-show's duration that is treated as free time. */
  noShowRelief: 0.37,

  /** Multiplies the offered load in the Erlang loss formula. */
  offeredLoad: 1.3,
  /** Weights of the idle value: from the loss formula for arrivals and for bookings, and from arrivals shared equally. */
  arrivalIdleValue: 0.22,
  bookingIdleValue: 0.19,
  sharedIdleValue: 0.26,
  /** For demand without a vendor: the weights of a blocked visit's wait, and of its staying unserved near the end. */
  blockedWait: 0.64,
  blockedUnserved: 0.36,
  /** The weight of such bookings relative to arrivals, and of a term in 1 / interpreters² beside the loss formula. */
  blockedBookings: 0.24,
  blockedScarcity: 0.32,
  /** Standard deviations added to its duration in the idle value, since a long session strands the last visits. */
  blockedSpread: 1.21,
  /** Multiplies the waiting rate of such a visit, since its delay is passed on to later ones. */
  blockedDelay: 1.56,
  /** The share of the idle value that is charged for travel, and for a gap too short to use. */
  travelIdleShare: 1.47,
  gapIdleShare: 0.65,
  /** The share of a distant visit's idle value that is not discounted. */
  undiscountedIdleShare: 0.44,
  /** How fast the idle value rises with the share of interpreters who are busy now. */
  congestion: 0.77,
  /** The cost of a minute of travel, in minutes of the visit's wait. */
  travelCost: 0.015,
  /** Weights of the travel from a route's last place to later arrivals and bookings. */
  arrivalDistance: 0.58,
  bookingDistance: 0.23,

  /** For pay by the session: multiplies the value of included minutes that later visits could use. */
  includedMinutesValue: 1,
  /** The weight of a second estimate of that value, from how little of the day those minutes would cover. */
  includedTightness: 0.42,
  /** The mean of an interpreter's later workload, relative to an equal share, and its variance in mean durations. */
  laterLoad: 0.68,
  laterLoadVariance: 5.28,
};

export type PolicyParameters = typeof TUNED_PARAMETERS;

export interface PolicySettings {
  parameters: PolicyParameters;
  /** How far beyond the longest travel or notice routes are planned. */
  lookAheadMinutes: number;
  /** Local search passes. With 0, the routes are rebuilt by insertion at every decision. */
  passCount: number;
  /** The search's tolerance, in dollars for each interpreter of the group. */
  tolerance: number;
  /** The interval between decisions while a due visit may still switch to phone or video. */
  waitingReviewMinutes: number;
  /** If true, a decision moves only imminent visits, retries only routes with news, and exchanges no tails. */
  isApproximate: boolean;
}

const NO_VALUE_ESTIMATES: PolicyParameters = {
  ...TUNED_PARAMETERS,
  remoteCostPooled: 1,
  remoteCostAlone: 1,
  arrivalIdleValue: 0,
  bookingIdleValue: 0,
  sharedIdleValue: 0,
  arrivalDistance: 0,
  bookingDistance: 0,
  blockedWait: 0,
  blockedUnserved: 0,
  blockedDelay: 1,
  includedMinutesValue: 0,
  includedTightness: 0,
};

/** `live` is what the dispatcher runs, `fast` approximates it for the search, and `plain` is the greedy baseline. */
export const POLICY_SETTINGS = {
  live: {
    parameters: TUNED_PARAMETERS,
    lookAheadMinutes: 30,
    passCount: 2,
    tolerance: 0.01,
    waitingReviewMinutes: 1,
    isApproximate: false,
  },
  fast: {
    parameters: TUNED_PARAMETERS,
    lookAheadMinutes: 22,
    passCount: 1,
    tolerance: 0.15,
    waitingReviewMinutes: 5,
    isApproximate: true,
  },
  plain: {
    parameters: NO_VALUE_ESTIMATES,
    lookAheadMinutes: 0,
    passCount: 0,
    tolerance: 0,
    waitingReviewMinutes: 5,
    isApproximate: false,
  },
} satisfies Record<string, PolicySettings>;
