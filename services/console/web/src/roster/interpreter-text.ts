import type { Interpreter } from '#api';
import { formatDollars } from '#format';
import { getKeys, WEEKDAYS } from '../text/labels';
import { formatMinutes } from '../text/number-format';
import { formatMonthAndDay } from '../text/time-format';

/** Neighbouring days with the same hours are joined, as in "Mon–Fri 08:00–16:00". */
export function describeWeeklyHours({ weeklyHours, onCall, datedShifts }: Interpreter): string {
  if (weeklyHours === null) return 'All opening hours';
  const runs: { days: string[]; hours: string }[] = [];
  for (const weekday of getKeys(WEEKDAYS)) {
    const hours = (weeklyHours[weekday] ?? []).map(({ from, to }) => `${from}–${to}`).join(', ');
    const [day, last] = [WEEKDAYS[weekday].slice(0, 3), runs.at(-1)];
    if (last?.hours === hours) last.days[1] = day;
    else runs.push({ days: [day], hours });
  }
  return (
    runs
      .filter(({ hours }) => hours)
      .map(({ days, hours }) => `${days.join('–')} ${hours}`)
      .join('; ') || (datedShifts ? 'Scheduled dates only' : onCall ? 'On call' : 'No hours')
  );
}

export function describeNextTimeOff({ timeOff }: Interpreter, today: string): string | undefined {
  const next = timeOff
    .filter(({ to }) => to >= today)
    .sort((left, right) => left.from.localeCompare(right.from))
    .at(0);
  return next && `Off ${[...new Set([next.from, next.to])].map(formatMonthAndDay).join(' to ')}`;
}

export function describePay(person: Interpreter): { base: string; beyond: string } {
  const formatHourlyRate = (rate: number | null) => `${formatDollars(rate ?? 0, 'auto')} an hour`;
  if (person.employment === 'full-time') {
    return person.perHour === null
      ? {
          base: `${formatMinutes(person.regularMinutes ?? 0)} regular`,
          beyond: `then ${formatHourlyRate(person.overtimePerHour)}`,
        }
      : { base: formatHourlyRate(person.perHour), beyond: `overtime ${formatHourlyRate(person.overtimePerHour)}` };
  }
  if (person.perHour === null) {
    const base = `${formatDollars(person.fixedCost ?? 0, 'auto')} for ${formatMinutes(person.includedMinutes ?? 0)}`;
    return { base, beyond: `then ${formatHourlyRate(person.extraPerHour)}` };
  }
  const { minimumMinutes, callOutFee } = person;
  const terms = [
    minimumMinutes && `at least ${formatMinutes(minimumMinutes)}`,
    callOutFee && `${formatDollars(callOutFee, 'auto')}  call-out fee`,
  ];
  return { base: formatHourlyRate(person.perHour), beyond: terms.filter(Boolean).join(', ') };
}
