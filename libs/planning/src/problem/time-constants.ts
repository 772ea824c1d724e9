// What the live policies of the paper's day and of a campus agree on.

/** Later than any period or minute of a day. */
export const NEVER = 1 << 20;

/** How soon a patient who is left waiting is looked at again. */
export const REVIEW_MINUTES = 5;

/** Missing a service target weighs as much as this much more waiting. */
export const LATENESS_MINUTES = 60;
