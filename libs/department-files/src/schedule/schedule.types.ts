import type { DatedShift, Hours } from '#reference';
import type { DateOrder } from '#tabular';

/** What a row says about one date. With no shifts and no leave, it is a day off. */
export interface ScheduleEntry {
  date: string;
  shifts: DatedShift[];
  /** `hours` is null for a whole day. */
  leave?: { hours: Hours | null };
}

export interface SchedulePlace {
  id: string;
  name: string;
}

export interface DateHints {
  today: string;
  dateOrder?: DateOrder;
}
