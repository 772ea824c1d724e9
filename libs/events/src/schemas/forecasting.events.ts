import { z } from 'zod';
import type { DayForecast } from '#planning';
import type { Distribution } from '#statistics';
import { date, defineCommand, defineEvent, stateVersion } from './event-definition.js';

const isObject = (value: unknown) => typeof value === 'object' && value !== null;

export const forecastingEvents = {
  'forecast.updated': defineEvent(
    'The forecasting service published a version of the forecast for one date.',
    z.object({
      date,
      version: stateVersion,
      forecast: z.custom<DayForecast>(isObject),
      outpatientMinutesByBookedLength: z
        .record(z.string(), z.custom<Distribution>(isObject))
        .default({})
        .describe('The real lengths of outpatient sessions by booked minutes, where enough have been seen.'),
      fromPriors: z.boolean().describe('The site has too little history, so its priors decide most of this forecast.'),
      warnings: z.array(z.string()),
    }),
    (data) => data.date,
  ),

  'forecast.refresh': defineCommand(
    "Asks for a current forecast of a date. The answer's value is that forecast, as in `forecast.updated`.",
    z.object({ date }),
    (data) => data.date,
  ),
};
