import { sum } from '#statistics';
import { type DayCounts, sumObservedCounts } from '../day-record.js';

const RECENT_DAYS = 28;

class RunningRate {
  private hours = 0;
  private readonly counts = new Map<string, number>();

  add(day: DayCounts, sign: 1 | -1): void {
    this.hours += sign * sum(day.observedHours);
    for (const [language, count] of sumObservedCounts(day)) {
      this.counts.set(language, (this.counts.get(language) ?? 0) + sign * count);
    }
  }

  getHourlyRate(language: string, minCount = 0): number {
    return Math.max(minCount, this.counts.get(language) ?? 0) / this.hours;
  }
}

/** The two forecasts to beat: one rate for each language over all days so far, and over the last 28 observed. */
export class Baselines {
  private readonly flat = new RunningRate();
  private readonly recent = new RunningRate();
  private readonly window: DayCounts[] = [];

  learn(day: DayCounts): void {
    this.flat.add(day, 1);
    this.recent.add(day, 1);
    this.window.push(day);
    for (const old of this.window.splice(0, this.window.length - RECENT_DAYS)) this.recent.add(old, -1);
  }

  predict(language: string, { observedHours }: DayCounts): [flat: number, mean28: number] {
    const flat = this.flat.getHourlyRate(language);
    // A mean of zero would make the next arrival infinitely wrong, and the comparison worthless.
    const floor = Math.min(flat, this.recent.getHourlyRate(language, 0.5));
    const hours = sum(observedHours);
    return [flat * hours, Math.max(floor, this.recent.getHourlyRate(language)) * hours];
  }
}
