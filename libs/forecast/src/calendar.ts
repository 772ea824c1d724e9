export const HOURS_PER_DAY = 24;
export const DAYS_PER_WEEK = 7;

/** 0 for Sunday to 6 for Saturday. */
export function getWeekdayIndex(date: string): number {
  return new Date(`${date}T00:00:00Z`).getUTCDay();
}

export function createFilledArray(length: number, value: number): number[] {
  return new Array<number>(length).fill(value);
}
