import type { AgencyInput, InterpreterInput, SiteInput } from '#reference';
import type { Distribution, Random } from '#statistics';

export interface LanguageDemand {
  code: string;
  /** The value of PID-15. */
  inFeed: string;
  /** The mean from 08:00 to 16:00. */
  arrivalsPerHour: number;
  bookingsADay: number;
}

export interface Clinic {
  unit: string;
  /** Without it, the feed names no facility. */
  facility?: string;
}

/** The demand, settings and roster of a synthetic hospital. */
export interface HospitalProfile {
  languages: LanguageDemand[];
  sampleBookingCount(mean: number, random: Random): number;
  /** Bookings start on this grid. */
  slots: { firstHour: number; stepMinutes: number; count: number };
  bookedMinutes: number;
  outpatientMinutes: Distribution;
  emergencyMinutes: Distribution;
  /** Sampled uniformly, like `visitTypes`: repeat an entry to weight it. */
  clinics: Clinic[];
  visitTypes: string[];
  settings: NonNullable<SiteInput['settings']>;
  agencies: AgencyInput[];
  generateRoster(seed: number): InterpreterInput[];
}
