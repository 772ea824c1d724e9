import { canServe } from '#languages';
import { MINUTE_MS } from '#time';

interface IndexedSession {
  date: string;
  startedAt: Date | null;
  language: string;
}

interface LanguageIndex {
  /** Indices of the sessions that have a start, in its order. */
  timed: number[];
  byDate: Map<string, number[]>;
  untimedByDate: Map<string, number[]>;
}

/** Finds the indices of the sessions that a call's language can serve, by start or by date. */
export class SessionIndex {
  private readonly indexByLanguage = new Map<string, LanguageIndex>();
  private readonly indicesByLanguage: Map<string, number[]>;
  private readonly startTimes: number[];

  constructor(private readonly sessions: readonly IndexedSession[]) {
    this.indicesByLanguage = Map.groupBy(sessions.keys(), (index) => sessions[index].language);
    this.startTimes = sessions.map(({ startedAt }) => startedAt?.getTime() ?? NaN);
  }

  /** Returns the sessions that start within `toleranceMinutes` of `call`. */
  findByStart(call: IndexedSession, toleranceMinutes: number): number[] {
    if (!call.startedAt) return [];
    const { timed } = this.getLanguageIndex(call.language);
    const countBefore = (time: number) => {
      let [low, high] = [0, timed.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (this.startTimes[timed[middle]] < time) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    const [start, toleranceMs] = [call.startedAt.getTime(), toleranceMinutes * MINUTE_MS];
    return timed.slice(countBefore(start - toleranceMs), countBefore(start + toleranceMs + 1));
  }

  /** Returns the sessions on the date of `call` for which either start is unknown. */
  findByDateOnly(call: IndexedSession): number[] {
    return this.getLanguageIndex(call.language)[call.startedAt ? 'untimedByDate' : 'byDate'].get(call.date) ?? [];
  }

  private getLanguageIndex(language: string): LanguageIndex {
    return this.indexByLanguage.getOrInsertComputed(language, () => {
      const served = [...this.indicesByLanguage].flatMap(([other, indices]) =>
        canServe(language, other) ? indices : [],
      );
      const isTimed = (index: number) => !Number.isNaN(this.startTimes[index]);
      const getDate = (index: number) => this.sessions[index].date;
      return {
        timed: served.filter(isTimed).sort((left, right) => this.startTimes[left] - this.startTimes[right]),
        byDate: Map.groupBy(served, getDate),
        untimedByDate: Map.groupBy(
          served.filter((index) => !isTimed(index)),
          getDate,
        ),
      };
    });
  }
}
