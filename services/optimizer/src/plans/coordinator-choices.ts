import type { TimeWindow } from '#planning';
import { isWorking, type TimeInterval, toTimeInterval } from '#staffing';
import type { CoordinatorChoices, DroppedBlock, Plan, UndoState } from '#tables/optimizer';
import type { DateState } from '../date-state.js';

export const NO_CHOICES: CoordinatorChoices = {
  pinnedIn: [],
  pinnedOut: [],
  pinnedBlocks: {},
  droppedBlocks: {},
  undoStates: {},
};

/** The coordinator's choice for one interpreter. Omitted fields are cleared. */
interface Choice {
  pin?: 'in' | 'out' | null;
  block?: TimeWindow | null;
  droppedBlock?: DroppedBlock | null;
  undoState?: UndoState;
}

export interface TeamMember {
  interpreterId: string;
  languages: string[];
  shifts: TimeInterval[];
}

export function getChoices({ pinnedIn, pinnedOut, pinnedBlocks, droppedBlocks, undoStates }: CoordinatorChoices) {
  return { pinnedIn, pinnedOut, pinnedBlocks, droppedBlocks, undoStates };
}

export function getChoice(choices: CoordinatorChoices, id: string): Choice {
  const getEntry = <Value>(record: Record<string, Value>) => (Object.hasOwn(record, id) ? record[id] : undefined);
  return {
    pin: choices.pinnedIn.includes(id) ? 'in' : choices.pinnedOut.includes(id) ? 'out' : null,
    block: getEntry(choices.pinnedBlocks),
    droppedBlock: getEntry(choices.droppedBlocks),
    undoState: getEntry(choices.undoStates),
  };
}

/** Returns `choices` with the choice for interpreter `id` replaced. */
export function withChoice(choices: CoordinatorChoices, id: string, choice: Choice = {}): CoordinatorChoices {
  const withMembership = (ids: string[], isMember: boolean) => [
    ...ids.filter((other) => other !== id),
    ...(isMember ? [id] : []),
  ];
  const withEntry = <Value>(record: Record<string, Value>, value?: Value | null): Record<string, Value> => ({
    ...Object.fromEntries(Object.entries(record).filter(([key]) => key !== id)),
    ...(value && { [id]: value }),
  });
  return {
    pinnedIn: withMembership(choices.pinnedIn, choice.pin === 'in'),
    pinnedOut: withMembership(choices.pinnedOut, choice.pin === 'out'),
    pinnedBlocks: withEntry(choices.pinnedBlocks, choice.block),
    droppedBlocks: withEntry(choices.droppedBlocks, choice.droppedBlock),
    undoStates: withEntry(choices.undoStates, choice.undoState),
  };
}

/** Returns the hires of `plan` with their hours, or the working lines if `plan` is null. */
export function listTeamMembers({ site, date, hires }: DateState, plan: Plan | null): TeamMember[] {
  if (!plan?.dayFile || !plan.result) return hires.filter(isWorking);
  const { result, dayFile } = plan;
  return dayFile.interpreters
    .filter(({ id }) => result.hires.includes(id))
    .map(({ id, languages, available = [{ from: dayFile.horizon.start, to: dayFile.horizon.end }] }) => {
      const block = result.blocks?.find(({ interpreter }) => interpreter === id);
      const shifts = (block ? [block] : available).map((window) => toTimeInterval(date, window, site.timeZone));
      return { interpreterId: id, languages, shifts };
    });
}

/** Returns null if `id` is not in `team`. */
export function buildDroppedBlock(team: readonly TeamMember[], id: string): DroppedBlock | null {
  const dropped = team.find(({ interpreterId }) => interpreterId === id);
  if (!dropped) return null;
  const kept = team
    .filter((member) => member !== dropped)
    .map(({ interpreterId, shifts }) => [interpreterId, shifts] as const);
  return { languages: dropped.languages, shifts: dropped.shifts, keptShifts: Object.fromEntries(kept) };
}
