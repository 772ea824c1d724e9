import { addMinutes } from '#time';

/** The only source of the current time. Inject it; never call `Date.now()` for anything a user can see. */
export abstract class Clock {
  /** True for a test or demo clock, whose jumps are not faults. */
  readonly isSimulated: boolean = false;

  abstract now(): Date;

  /** Calls the listener each time that a simulated clock is set, until the signal aborts. */
  onMove(_listener: () => void, _signal: AbortSignal): void {}
}

export class SystemClock extends Clock {
  now(): Date {
    return new Date();
  }
}

/** A clock that changes only through `set` and `advanceMinutes`. */
export class ManualClock extends Clock {
  override readonly isSimulated = true;
  private readonly listeners = new Set<() => void>();
  private instant: number;

  constructor(start: Date | string) {
    super();
    this.instant = new Date(start).getTime();
  }

  now(): Date {
    return new Date(this.instant);
  }

  set(instant: Date | string): void {
    this.instant = new Date(instant).getTime();
    for (const listener of this.listeners) listener();
  }

  advanceMinutes(minutes: number): void {
    this.set(addMinutes(this.now(), minutes));
  }

  override onMove(listener: () => void, signal: AbortSignal): void {
    this.listeners.add(listener);
    signal.addEventListener('abort', () => this.listeners.delete(listener));
  }
}
