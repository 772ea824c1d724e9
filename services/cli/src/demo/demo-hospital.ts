import { InputError } from '#input';
import { DEFAULT_SITE_ID, type Site } from '#reference';
import { importHistory } from '#services/forecasting';
import { MllpListener } from '#services/ingest';
import {
  CAMPUS_PROFILE,
  PAPER_PROFILE,
  RetryingMllpSender,
  generateSyntheticFeed,
  type SyntheticHospital,
  type SyntheticMessage,
  generateSessionLog,
  type SyntheticVisit,
  generateSyntheticVisits,
} from '#synthetic';
import { JournalRow } from '#tables/ingest';
import { addDays, getLatest, toLocalDate } from '#time';
import { createImportContext } from '../forecast/history-import.js';
import type { Runtime } from '../host/runtime.js';
import type { ServiceHost } from '../host/service-host.js';

const DEMO_SEED = 2027;
const BOOKING_DAYS = 7;
const TRAINING_DAYS = 70;
const FIRST_COST_CENTER = 6100;

/** The forecaster learns from a session log, and from the feed for the last `feedDays`. */
export const DEMO_KINDS = {
  campus: { name: 'Synthetic Campus Hospital', profile: CAMPUS_PROFILE, stepMinutes: 5, feedDays: 0 },
  paper: { name: 'Synthetic General Hospital', profile: PAPER_PROFILE, stepMinutes: 20, feedDays: 56 },
};
export type DemoKind = (typeof DEMO_KINDS)[keyof typeof DEMO_KINDS];

/** Returns the profile's settings, with a synthetic cost center for the ED and for each clinic. */
function addCostCenters({ settings, clinics }: DemoKind['profile']) {
  // A vendor's bill names no facility, so the first entry for each unit matches any facility.
  const units = [{ unit: 'ED', facility: null }, ...clinics].map(({ unit, facility }, index, entries) => ({
    unit,
    facility: entries.findIndex((entry) => entry.unit === unit) === index ? null : facility,
    costCenter: `${FIRST_COST_CENTER + 10 * index} ${unit}`,
  }));
  return { ...settings, monthEnd: true, units: [...(settings?.units ?? []), ...units] };
}

/** A synthetic hospital as the default site, and the messages that it has yet to send. */
export class DemoHospital {
  /** The newest message that was taken in this run. */
  lastMessage: SyntheticMessage | undefined;
  readonly synthetic: SyntheticHospital;
  private readonly visitsByDate = new Map<string, SyntheticVisit[]>();
  private readonly messagesByDate = new Map<string, SyntheticMessage[]>();

  private constructor(
    readonly site: Site,
    readonly kind: DemoKind,
    /** The time of the last message that it sent, in this run or an earlier one. */
    public sentUntil: Date,
    seed: number,
  ) {
    const { profile, stepMinutes } = kind;
    this.synthetic = { seed, timeZone: site.timeZone, facility: 'GENERAL', profile, arrivalStepMinutes: stepMinutes };
  }

  /** Creates the hospital, or reopens the one of an earlier demo. Throws if the database holds real data. */
  static async open(runtime: Runtime, requestedKind: DemoKind, seed = DEMO_SEED): Promise<DemoHospital> {
    const { dataSource, sites } = runtime;
    const [last] = await dataSource.manager.find(JournalRow, { order: { id: 'DESC' }, take: 1 });
    const stored = await sites.get(DEFAULT_SITE_ID);
    const existingKind = Object.values(DEMO_KINDS).find(({ name }) => name === stored.name);
    if (!existingKind) {
      if (last || (await runtime.roster.listForAllSites()).length > 0 || (await sites.list()).length > 1) {
        throw new InputError(
          "this database holds a hospital's data; run the demo without DATABASE_URL and with an empty DRAGOMAN_DATA_DIR",
        );
      }
      const { name, profile } = requestedKind;
      await dataSource.transaction(async (manager) => {
        await sites.save({ ...stored, name, settings: addCostCenters(profile) }, manager);
        await runtime.agencies.save(stored.id, profile.agencies, manager);
        await runtime.roster.save(stored.id, profile.generateRoster(DEMO_SEED), manager);
      });
    }
    return new DemoHospital(
      await sites.get(DEFAULT_SITE_ID),
      existingKind ?? requestedKind,
      last?.receivedAt ?? new Date(0),
      seed,
    );
  }

  get isNew(): boolean {
    return this.sentUntil.getTime() === 0;
  }

  getVisits(date: string): SyntheticVisit[] {
    return this.visitsByDate.getOrInsertComputed(date, () => generateSyntheticVisits(this.synthetic, date));
  }

  /** Creates the hospital's MLLP sender. `host` must run ingest. */
  createSender({ settings }: Runtime, host: ServiceHost): RetryingMllpSender {
    return new RetryingMllpSender(host.get('ingest', MllpListener).port, settings.env.DRAGOMAN_MLLP_HOST);
  }

  /** Sets the site's `solveSeconds`. */
  async setSolveTimeLimit({ sites }: Runtime, solveSeconds: number): Promise<void> {
    const site = await sites.get(this.site.id);
    await sites.save({ ...site, settings: { ...site.settings, solveSeconds } });
  }

  /** Returns the unsent messages up to `instant`, and marks them as sent. Duplicates are harmless. */
  takeMessagesUntil(instant: Date): SyntheticMessage[] {
    const { timeZone } = this.site;
    const today = toLocalDate(instant, timeZone);
    // Yesterday's patients may still be discharged today. A new feed also sends the existing bookings.
    const [feedStartDate, resumeDate] = [
      addDays(today, -this.kind.feedDays),
      addDays(toLocalDate(this.sentUntil, timeZone), -1),
    ];
    const first = resumeDate < addDays(today, -TRAINING_DAYS) ? feedStartDate : resumeDate;
    const due: SyntheticMessage[] = [];
    for (let date = first; date <= addDays(today, BOOKING_DAYS); date = addDays(date, 1)) {
      const messages = this.messagesByDate.getOrInsertComputed(date, () =>
        generateSyntheticFeed(this.synthetic, date, date),
      );
      due.push(...messages.filter(({ at }) => at > this.sentUntil && at <= instant));
    }
    due.sort((left, right) => left.at.getTime() - right.at.getTime());
    this.sentUntil = getLatest(this.sentUntil, instant);
    this.lastMessage = due.at(-1) ?? this.lastMessage;
    return due;
  }

  /** HL7 says nothing of how long a session took, so the weeks before the feed began come as a history file. */
  async importSessionLog(runtime: Runtime, today: string): Promise<void> {
    const last = addDays(today, -this.kind.feedDays - 1);
    const log = generateSessionLog(this.synthetic, addDays(today, -TRAINING_DAYS), last, { includesUnits: true });
    await importHistory(
      runtime.dataSource,
      this.site,
      Buffer.from(log),
      'synthetic session log',
      createImportContext(runtime),
    );
  }
}
