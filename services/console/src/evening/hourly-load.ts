import type { HourlyLoad } from '#api';
import type { DayInterpreter } from '#planning';
import { computeLoadByLanguage, getShareOfHour, canInterpret } from '#staffing';
import { sum } from '#statistics';
import { toMinuteOfDay } from '#time';
import type { SolvedPlan } from './plan.view.js';

const buildHourlySeries = (getValue: (hour: number) => number) =>
  Array.from({ length: 24 }, (_, hour) => Math.round(getValue(hour) * 100) / 100);

/** Returns the load of all languages together, then of each language, the busiest first. */
export function calculateHourlyLoads({ dayFile, result }: SolvedPlan): HourlyLoad[] {
  const { start, end } = dayFile.horizon;
  const getWindows = ({ id, available }: DayInterpreter) => {
    const block = result.blocks?.find(({ interpreter }) => interpreter === id);
    return block ? [block] : (available ?? [{ from: start, to: end }]);
  };
  const countOnDuty = (interpreters: DayInterpreter[]) =>
    buildHourlySeries((hour) =>
      sum(
        interpreters
          .flatMap(getWindows)
          .map(({ from, to }) => getShareOfHour(hour, toMinuteOfDay(from), toMinuteOfDay(to))),
      ),
    );
  const loads = [...computeLoadByLanguage(dayFile)].sort(([, left], [, right]) => right.patients - left.patients);

  return [null, ...loads.map(([language]) => language)].map((language) => {
    const languageLoads = loads.filter(([code]) => code === (language ?? code)).map(([, load]) => load);
    const interpreters = dayFile.interpreters.filter(
      (interpreter) => language === null || canInterpret(interpreter, language),
    );
    return {
      language,
      booked: buildHourlySeries((hour) => sum(languageLoads.map(({ booked }) => booked[hour]))),
      unforeseen: buildHourlySeries((hour) => sum(languageLoads.map(({ unforeseen }) => unforeseen[hour]))),
      staff: countOnDuty(interpreters.filter(({ employment }) => employment === 'full-time')),
      hired: countOnDuty(interpreters.filter(({ id }) => result.hires.includes(id))),
    };
  });
}
