import { getLanguageName } from '#languages';

/** The id of a line ordered from a rate card. No id on a roster can hold a colon. */
export function formatUnnamedId(agencyId: string, language: string, number: number): string {
  return `${agencyId}:${language}:${number}`;
}

export function isUnnamedId(interpreterId: string): boolean {
  return /^[^:]+:[a-z]{2,3}(-[A-Za-z0-9]{1,8})*:[1-9]\d*$/.test(interpreterId);
}

export function parseUnnamedId(interpreterId: string): { agencyId: string; language: string; number: number } {
  const [agencyId, language, number] = interpreterId.split(':');
  return { agencyId, language, number: Number(number) };
}

/** What such a line is called until the agency names someone. */
export function formatUnnamedName(interpreterId: string): string {
  const { language, number } = parseUnnamedId(interpreterId);
  return `${getLanguageName(language)} interpreter ${number}`;
}

export function getInterpreterName(roster: readonly { id: string; name: string }[], interpreterId: string): string {
  if (isUnnamedId(interpreterId)) return formatUnnamedName(interpreterId);
  return roster.find(({ id }) => id === interpreterId)?.name ?? interpreterId;
}
