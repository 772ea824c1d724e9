import { type Interpreter, WEEKDAYS } from '#reference';
import type { RosterDraft } from './roster-draft.js';
import type { SchedulePlace } from './schedule/schedule.types.js';
import { findPlaceId } from './schedule/shift-text.js';
import { parseDays } from './weekday-parser.js';

type HomeFields = Pick<Interpreter, 'placeId' | 'staysThere' | 'weekdayHomes'>;

const STAYS = /\(?\b(?:stays(?: there)?|only)\b\)?\s*$/i;
const TRAVELS = /\(travels\)\s*$/i;
const ANY_PLACE = /^(?:any\w*|all(?: \w+)?|float\w*|var(?:ies|ious)|rotat\w+)$/i;

/** Splits "Mon-Wed: East" and "East (Mon-Wed)" into the weekdays and the rest. */
function splitWeekdays(entry: string) {
  const words = entry.split(/(?<=[\s:])/);
  const splits = words.flatMap((_, index) => {
    const [head, tail] = [words.slice(0, index).join(''), words.slice(index).join('')];
    return index === 0
      ? []
      : [
          [head, tail],
          [tail, head],
        ];
  });
  return splits
    .map(([days, rest]) => ({ weekdays: parseDays(days.replace(/[:()]/g, ' ').trim()) ?? [], rest }))
    .filter(({ weekdays }) => weekdays.length > 0)
    .sort((left, right) => right.weekdays.length - left.weekdays.length);
}

/** Returns null, after a warning, if the cell does not name exactly one of `places` for each of its entries. */
function parseHomeLocation(draft: RosterDraft, places: readonly SchedulePlace[]): HomeFields | null {
  const home: HomeFields = {};
  const text = draft.row.readValue('homeLocation') && draft.row.readText('homeLocation');
  if (ANY_PLACE.test(text)) return home;
  for (const entry of text.split(/\s*[;|\n]\s*/).filter(Boolean)) {
    const label = entry.replace(STAYS, '').replace(TRAVELS, '').trim();
    const exact = places.find(({ id, name }) =>
      [id, name].some((value) => value.toLowerCase() === label.toLowerCase()),
    );
    const split = exact ? undefined : splitWeekdays(label).find(({ rest }) => findPlaceId(rest, places));
    const placeIds = new Set(
      exact ? [exact.id] : (split?.rest ?? label).split(/[,/&]| and | or /).map((part) => findPlaceId(part, places)),
    );
    placeIds.delete(undefined);
    const [placeId] = placeIds;
    if (placeIds.size !== 1 || (!split && home.placeId)) {
      const cause = places.length === 0 ? 'the site has no places yet' : "it is not exactly one of the site's places";
      draft.addWarning(`The home location "${text.slice(0, 40)}" is left out, because ${cause}`);
      return null;
    }
    const setting = {
      placeId,
      ...(STAYS.test(entry) && { staysThere: true }),
      ...(TRAVELS.test(entry) && { staysThere: false }),
    };
    if (!split) Object.assign(home, setting);
    for (const weekday of split?.weekdays ?? []) (home.weekdayHomes ??= {})[weekday] = setting;
  }
  return home;
}

/** Sets `placeId`, `staysThere` and `weekdayHomes`. */
export function readHome(draft: RosterDraft, places: readonly SchedulePlace[]): void {
  const { placeId, staysThere, weekdayHomes } = draft.before as HomeFields;
  const home = (draft.hasColumn('homeLocation') && parseHomeLocation(draft, places)) || { placeId, weekdayHomes };
  const stays = home.staysThere ?? (draft.hasColumn('staysThere') ? draft.row.readBoolean('staysThere') : staysThere);
  const entries = Object.entries({ ...home, staysThere: stays || undefined });
  Object.assign(draft.fields, Object.fromEntries(entries.filter(([, value]) => value !== undefined)));
}

export function formatHomeLocation({ placeId, weekdayHomes = {} }: Interpreter): string {
  const exceptions = WEEKDAYS.flatMap((weekday) => {
    const home = weekdayHomes[weekday];
    const suffix = home?.staysThere === undefined ? '' : home.staysThere ? ' (stays)' : ' (travels)';
    const id = home && (home.placeId ?? placeId);
    return id ? `${weekday}: ${id}${suffix}` : [];
  });
  return [...(placeId ? [placeId] : []), ...exceptions].join('; ');
}
