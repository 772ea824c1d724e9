import { createRequirements, type DayFile, type DayForecast, parseDayFile, type TimeWindow } from '#planning';
import type { SiteSettings } from '#reference';
import {
  computeHourlyDemand,
  getDayTerms,
  getRemainingHorizon,
  type DurationForecast,
  estimateBookingDuration,
  getRequestRules,
  priceVendorsForDay,
} from '#staffing';
import type { EveningWarning, OrderLine, Plan, RequestDetails } from '#tables/optimizer';
import { type PatientInputs, buildDayPatients, getRemoteTerms } from './day-patients.js';
import { buildDayStaff, type StaffInputs } from './day-staff.js';

export type DayInputs = Omit<StaffInputs & PatientInputs, 'date' | 'horizon' | 'hires'> & {
  plan: Pick<Plan, 'date'>;
  lines: readonly OrderLine[];
  forecast: DurationForecast & { forecast: DayForecast };
  /** The most frequent location of recent emergency requests. */
  emergencyUnit?: RequestDetails;
};

export interface BuiltDay {
  dayFile: DayFile;
  blocks: Record<string, TimeWindow>;
  warnings: EveningWarning[];
}

/** Everything that a solve depends on, pins included, as a file that `dragoman plan` reads. */
export function buildDayFile(dayInputs: DayInputs): BuiltDay {
  const { date } = dayInputs.plan;
  const horizon = getRemainingHorizon(dayInputs.site, date, dayInputs.now);
  const unpriced = { ...dayInputs, date, horizon, hires: dayInputs.lines };
  const site = priceVendorsForDay(dayInputs.site, date, () =>
    computeHourlyDemand({ ...buildDayPatients(unpriced), horizon, forecast: dayInputs.forecast.forecast }),
  );
  const inputs = { ...unpriced, site };
  const { inpatients, outpatients, warnings } = buildDayPatients(inputs);
  const forecast = withEmergencyRules(dayInputs.forecast.forecast, site.settings, dayInputs.emergencyUnit);
  const demand = {
    horizon,
    inpatients,
    outpatients: outpatients.map(({ minutes, ...patient }) => ({
      ...patient,
      minutes: minutes && estimateBookingDuration(minutes, dayInputs.forecast),
    })),
    forecast,
  };
  const { interpreters, blocks, warnings: pins } = buildDayStaff(inputs, demand);
  const dayFile: DayFile = { version: 1, date, ...getDayTerms(site.settings), interpreters, ...demand };
  return {
    dayFile: parseDayFile(JSON.parse(JSON.stringify(dayFile)), `the day file of ${date}`),
    blocks,
    warnings: [...pins, ...warnings],
  };
}

function withEmergencyRules(forecast: DayForecast, settings: SiteSettings, unit?: RequestDetails): DayForecast {
  const getRules = (language: string | null) => getRequestRules(settings, { ...unit, language });
  const terms = Object.keys(forecast.emergencyArrivalsPerHour)
    .map((language) => {
      const rules = getRules(language);
      const requires = createRequirements(null, rules.credentials);
      return [language, { ...getRemoteTerms(settings, language, rules), requires }] as const;
    })
    .filter(([, remoteTerms]) => Object.values(remoteTerms).some((value) => value !== undefined));
  return {
    ...forecast,
    emergencyPlace: (unit && getRules(null).placeId) ?? undefined,
    emergencyTermsByLanguage: terms.length > 0 ? Object.fromEntries(terms) : undefined,
  };
}
