import { speaksLanguage } from '#languages';
import type { DispatchVisit, Shift } from '#tables/dispatcher';

/** Languages that share interpreters, with their visits and shifts. Groups are solved independently. */
export interface LanguageGroup {
  languages: string[];
  team: Shift[];
  visits: DispatchVisit[];
}

/** Returns the groups with at least one visit. `forecastLanguages` are those with expected arrivals. */
export function buildLanguageGroups(
  team: Shift[],
  visits: DispatchVisit[],
  forecastLanguages: string[],
): LanguageGroup[] {
  let groups: { languages: string[]; people: Set<string> }[] = [];
  for (const language of new Set([...visits.map((visit) => visit.language), ...forecastLanguages])) {
    const speakers = team.filter(({ terms }) => speaksLanguage(terms.languages, language));
    const ids = speakers.map(({ interpreterId }) => interpreterId);
    const linked = groups.filter(({ people }) => ids.some((id) => people.has(id)));
    groups = groups.filter((group) => !linked.includes(group));
    groups.push({
      languages: [...linked.flatMap((group) => group.languages), language].sort(),
      people: new Set([...linked.flatMap((group) => [...group.people]), ...ids]),
    });
  }
  return groups
    .map(({ languages, people }) => ({
      languages,
      team: team.filter(({ interpreterId }) => people.has(interpreterId)),
      visits: visits.filter(({ language }) => languages.includes(language)),
    }))
    .filter((group) => group.visits.length > 0);
}
