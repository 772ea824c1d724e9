import type { Command } from 'commander';
import { InputError } from '#input';
import { isOpenOn } from '#reference';
import { getScheduledHours } from '#staffing';
import { addDays, type DateRange, toEpochDay } from '#time';
import { withRuntime } from '../host/runtime.js';
import { formatTable, printResult } from '../output.js';

const MAX_RANGE_DAYS = 1100;

export async function listShifts(options: { site: string } & DateRange, command: Command): Promise<void> {
  const dayCount = toEpochDay(options.to) - toEpochDay(options.from) + 1;
  if (dayCount < 1) throw new InputError(`--to ${options.to} is before --from ${options.from}`);
  if (dayCount > MAX_RANGE_DAYS)
    throw new InputError(`--from and --to span ${dayCount} days, and the limit is ${MAX_RANGE_DAYS}`);
  const { site, roster } = await withRuntime(
    async (runtime) => ({
      site: await runtime.sites.get(options.site),
      roster: await runtime.roster.list(options.site),
    }),
    { access: 'read' },
  );
  const { horizon, places } = site.settings;
  const staff = roster.filter(({ employment }) => employment === 'full-time');
  const shifts = Array.from({ length: dayCount }, (_, offset) => addDays(options.from, offset))
    .filter((date) => isOpenOn(site, date))
    .flatMap((date) =>
      staff.flatMap((person) =>
        (getScheduledHours(person, date) ?? [{ from: horizon.start, to: horizon.end }]).map((shift) => ({
          ...{ interpreterId: person.id, name: person.name, date },
          ...shift,
        })),
      ),
    );
  const rows = shifts.map(({ date, name, from, to, placeId }) => [
    ...[date, name, `${from}-${to}`],
    places.find(({ id }) => id === placeId)?.name ?? '',
  ]);
  printResult(command, shifts, () =>
    rows.length > 0 ? formatTable(['Date', 'Name', 'Hours', 'Location'], rows) : 'No staff work on these dates.',
  );
}
