import { sum } from '#statistics';
import { DAYS_PER_WEEK, createFilledArray } from '../calendar.js';

/** The Poisson probability of zero arrivals at this mean is six in a million. */
const MIN_GAP_EXPECTED_ARRIVALS = 12;
const NEIGHBOUR_DAYS = 28;

/** The runs of empty days, as first and last index, that are too long to be quiet days. */
export function findHistoryGaps(dailyCounts: number[]): [first: number, last: number][] {
  const byWeekday = createFilledArray(DAYS_PER_WEEK, 0);
  dailyCounts.forEach((count, day) => (byWeekday[day % DAYS_PER_WEEK] += count));
  // Weighing by weekday keeps a clinic's closed weekends as true zeros.
  const weights = dailyCounts.map((_, day) => byWeekday[day % DAYS_PER_WEEK]);
  const gaps: [number, number][] = [];
  for (let first = 0; first < dailyCounts.length; first++) {
    if (dailyCounts[first] > 0) continue;
    let end = first;
    while (dailyCounts[end] === 0) end++;
    const sumNeighbours = (values: number[]) =>
      sum(values.slice(Math.max(0, first - NEIGHBOUR_DAYS), first)) + sum(values.slice(end, end + NEIGHBOUR_DAYS));
    const expectedArrivals = (sum(weights.slice(first, end)) * sumNeighbours(dailyCounts)) / sumNeighbours(weights);
    if (expectedArrivals >= MIN_GAP_EXPECTED_ARRIVALS) gaps.push([first, end - 1]);
    first = end;
  }
  return gaps;
}
