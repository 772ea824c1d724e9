import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { EventData } from '#events';
import type { TimeWindow } from '#planning';
import {
  diffPlanAgainstOrders,
  isUnnamedId,
  isWorking,
  listRateCardCandidates,
  parseUnnamedId,
  toLocalHours,
} from '#staffing';
import { type CoordinatorChoices, type Evening, OrderLine, Plan } from '#tables/optimizer';
import type { DateState } from '../date-state.js';
import { updateEvening } from '../evening.store.js';
import { buildDroppedBlock, getChoice, getChoices, listTeamMembers, withChoice } from './coordinator-choices.js';
import { PlanQueue } from './plan-queue.js';

interface TeamSelection {
  team: string[] | null;
  /** The blocks that differ from the order. */
  blocks: Record<string, TimeWindow>;
}

/** Applies and undoes the coordinator's choice of one interpreter. Callers hold the evening's lock. */
@Injectable()
export class PlanAdjuster {
  constructor(private readonly queue: PlanQueue) {}

  /** Returns the id of the plan that shows the result. A repeated choice changes nothing. */
  async adjust(
    manager: EntityManager,
    state: DateState,
    queued: Plan | null,
    change: EventData<'plan.adjust'>,
  ): Promise<string> {
    const { evening, site } = state;
    const { interpreterId: id, choice, block, by } = change;
    const planId = evening.planId ?? evening.earlyPlanId;
    const plan = planId && planId !== evening.approvedPlanId ? await manager.findOneBy(Plan, { id: planId }) : null;
    const selection = queued ?? getTeamSelection(state, plan);
    const previous = getChoice(evening, id);
    const isHired = selection.team?.includes(id) ?? false;
    const isRepeat =
      choice === 'auto'
        ? !previous.pin
        : previous.pin === choice &&
          isHired === (choice === 'in') &&
          (!block || isDeepStrictEqual(block, previous.block));
    const currentPlanId = queued?.id ?? evening.planId;
    if (isRepeat && currentPlanId) return currentPlanId;
    if (choice === 'auto') return this.undo(manager, state, selection, change);

    const members = listTeamMembers(state, plan);
    const shift = members.find(({ interpreterId }) => interpreterId === id)?.shifts.at(0);
    const undoState = {
      isHired,
      block: previous.block ?? (shift ? toLocalHours(shift, site.timeZone) : null),
      pin: previous.pin ?? null,
      isBlockPinned: !!previous.block,
      droppedBlock: previous.droppedBlock ?? null,
    };
    const fields =
      choice === 'in' ? { block: block ?? previous.block } : { droppedBlock: buildDroppedBlock(members, id) };
    await this.saveChoices(manager, evening, withChoice(evening, id, { pin: choice, ...fields, undoState }));
    return this.enqueueTeam(manager, state, withMember(selection, id, choice === 'in', block), by);
  }

  /** On an ordered date, also keeps the choices that a discarded proposal restores. */
  saveChoices(manager: EntityManager, evening: Evening, choices: CoordinatorChoices): Promise<void> {
    const choicesBeforeProposal =
      evening.status === 'ordered' ? (evening.choicesBeforeProposal ?? getChoices(evening)) : null;
    return updateEvening(manager, evening, { ...choices, choicesBeforeProposal, withdrawal: null });
  }

  private async undo(
    manager: EntityManager,
    state: DateState,
    selection: TeamSelection,
    { interpreterId: id, by }: EventData<'plan.adjust'>,
  ): Promise<string> {
    const { evening, hires } = state;
    const { pin, undoState } = getChoice(evening, id);
    const restored = undoState && { ...undoState, block: undoState.isBlockPinned ? undoState.block : null };
    await this.saveChoices(manager, evening, withChoice(evening, id, restored));
    const line = hires.find((hire) => hire.interpreterId === id && isWorking(hire));
    if (line && pin === 'in' && !undoState?.isHired) await manager.update(OrderLine, line.id, { byHand: false });
    // Without a recorded state, an ordered date returns to its order and any other date is planned again.
    if (!undoState && evening.status !== 'ordered') return this.queue.enqueue(manager, evening, 'draft', by);
    const { isHired, block } = undoState ?? { isHired: !!line, block: null };
    const memberId = isHired && !line ? getOrderableId(state, id) : id;
    return this.enqueueTeam(manager, state, withMember(selection, memberId, isHired, block, true), by);
  }

  /** A selection that equals the order needs no solve, and ends the proposal. */
  private async enqueueTeam(manager: EntityManager, state: DateState, selection: TeamSelection, by: string) {
    const { evening } = state;
    if (!selection.team) return this.queue.enqueue(manager, evening, 'draft', by);
    if (!evening.approvedPlanId || !isAsOrdered(state, selection.team, selection.blocks))
      return this.queue.enqueue(manager, evening, 'adjustment', by, selection);
    await this.queue.cancelQueued(manager, evening);
    await updateEvening(manager, evening, { planId: evening.approvedPlanId, choicesBeforeProposal: null });
    return evening.approvedPlanId;
  }
}

function withMember(
  { team, blocks }: TeamSelection,
  id: string,
  isHired: boolean,
  block?: TimeWindow | null,
  replacesBlock = false,
): TeamSelection {
  const otherBlocks = Object.entries(blocks).filter(([key]) => key !== id || (isHired && !replacesBlock));
  return {
    team: team && [...team.filter((otherId) => otherId !== id), ...(isHired ? [id] : [])],
    blocks: { ...Object.fromEntries(otherBlocks), ...(isHired && block && { [id]: block }) },
  };
}

function isAsOrdered({ hires, site }: DateState, team: string[], blocks: TeamSelection['blocks']): boolean {
  const lines = hires.filter(isWorking);
  return (
    lines.length === team.length &&
    lines.every(
      ({ interpreterId: id, shifts }) =>
        team.includes(id) &&
        (!Object.hasOwn(blocks, id) || isDeepStrictEqual(blocks[id], toLocalHours(shifts[0], site.timeZone))),
    )
  );
}

/** A rate-card id is used once per date, so a cancelled line returns under the next free id. */
function getOrderableId(state: DateState, id: string): string {
  if (!isUnnamedId(id) || !state.hires.some(({ interpreterId }) => interpreterId === id)) return id;
  const { language, agencyId } = parseUnnamedId(id);
  return listRateCardCandidates(state, language, 1, agencyId).at(0)?.interpreterId ?? id;
}

/** `plan` is the date's unordered plan, if it has one. */
function getTeamSelection(state: DateState, plan: Plan | null): TeamSelection {
  const { evening, site, hires } = state;
  if (evening.planId === null) return { team: null, blocks: {} };
  if (!plan) return { team: hires.filter(isWorking).map((line) => line.interpreterId), blocks: {} };
  const { dayFile, result, blocks } = plan;
  if (!dayFile || !result) return { team: null, blocks: {} };
  const { added, moved } = diffPlanAgainstOrders({ dayFile, result, blocks }, state);
  const hours = [...added, ...moved.map(({ line, shifts }) => ({ ...line, shifts }))]
    .filter(({ terms }) => terms.perHour !== undefined)
    .map(({ interpreterId, shifts }) => [interpreterId, toLocalHours(shifts[0], site.timeZone)] as const);
  return { team: result.hires, blocks: Object.fromEntries(hours) };
}
