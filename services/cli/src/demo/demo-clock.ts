import { Clock } from '#platform';

/** A clock that is frozen during the replay, and then resumes from the frozen time. */
export class DemoClock extends Clock {
  override readonly isSimulated = true;
  private read = () => Date.now();

  now(): Date {
    return new Date(this.read());
  }

  freezeAt(instant: Date): void {
    this.read = () => instant.getTime();
  }

  /** Resumes at real speed. With `fast`, it first runs `fast.pace` times as fast until `fast.until`. */
  resume(fast?: { pace: number; until: Date }): void {
    const [from, startedAt] = [this.read(), Date.now()];
    const { pace = 1, until = new Date(from) } = fast ?? {};
    const fastMs = Math.max(0, until.getTime() - from) / pace;
    this.read = () => {
      const elapsed = Date.now() - startedAt;
      return Math.floor(from + elapsed + (pace - 1) * Math.min(elapsed, fastMs));
    };
  }
}
