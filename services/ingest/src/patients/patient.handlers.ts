import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { feedSettingsSchema, resolveInterpreterRequirement } from '#clinical';
import { type EventContext, type EventEnvelope, CommandRejectedError } from '#events';
import { resolveLanguage } from '#languages';
import { EncounterRow } from '#tables/ingest';
import { EventHandlers } from '#events/nest';
import { sanitizeTextFields } from '../state/encounter-facts.js';
import { getPatientParts, recomputeMergedPatient } from '../state/merged-patients.js';
import { linkToParent } from '../state/parent-encounters.js';
import { type LwwTimestamp, getRegisterValues } from '../state/lww-registers.js';
import type { SiteState } from '../state/site-state.js';
import { StateEditor } from '../state/state-editor.js';
import type { EncounterRecord } from '../state/state.types.js';
import { sanitizeText } from '../storage/sql-transaction.js';
import { MergeUndoer } from './merge-undoer.js';

/** Handles user commands about one request or its patient. */
@EventHandlers()
export class PatientHandlers {
  constructor(
    private readonly editor: StateEditor,
    private readonly undoer: MergeUndoer,
  ) {}

  @EventPattern('request.enter')
  enterRequest(@Payload() { siteid: siteId, data }: EventEnvelope<'request.enter'>, @Ctx() { manager }: EventContext) {
    const requestId = data.requestId.toLowerCase();
    return this.editor.edit(manager, siteId, async (state) => {
      const { records } = state.encounters;
      await state.loadByIds({ encounterIds: [requestId] });
      const existing = records.get(requestId);
      if (!existing?.entered && (await manager.existsBy(EncounterRow, { id: requestId }))) {
        throw new CommandRejectedError('Only a request that was entered by hand at this site can be changed by hand');
      }
      // An update may omit `parentRequestId` and `origin`.
      const { parentRequestId, origin } = { ...existing?.entered, ...data };
      const parent = parentRequestId && !existing?.parent ? await requireEncounter(state, parentRequestId) : undefined;
      if (parent && (parent === existing || parent.parent))
        throw new CommandRejectedError('A request can belong only to a stay or a visit');
      const encounter = existing ?? records.add(feedSettingsSchema.parse({}).expiryHours, requestId);
      const inherited = (parent ?? existing)?.entered;
      const isSameLocation = existing?.entered?.location === data.location;
      encounter.entered = sanitizeTextFields({
        ...data,
        ...(parentRequestId && {
          gender: data.gender ?? inherited?.gender,
          credential: data.credential ?? inherited?.credential,
        }),
        preferredInterpreterId: data.preferredInterpreterId ?? inherited?.preferredInterpreterId,
        barredInterpreterIds: data.barredInterpreterIds?.map(sanitizeText) ?? inherited?.barredInterpreterIds,
        ...{ parentRequestId, origin, language: requireLanguageCode(data.language) },
        at: (isSameLocation && existing.entered?.at) || state.now.getTime(),
        endedAt: ['booked', 'active'].includes(data.status)
          ? undefined
          : (existing?.entered?.endedAt ?? state.now.getTime()),
      });
      if (parent) linkToParent(records, parent, encounter);
      records.markChanged(encounter);
      return { requestId };
    });
  }

  @EventPattern('patient.set-language')
  setLanguage(@Payload() { siteid, data }: EventEnvelope<'patient.set-language'>, @Ctx() { manager }: EventContext) {
    const language = data.language === null ? null : requireLanguageCode(data.language);
    return this.editor.edit(manager, siteid, async (state) => {
      const encounter = await requireEncounter(state, data.requestId);
      if (await answerOrderQuestion(state, encounter, language)) return;
      const patient = state.encounters.records.getPatient(encounter);
      if (encounter.entered && language && language !== 'en') {
        encounter.entered.language = language;
        state.encounters.records.markChanged(encounter);
      } else if (!patient) {
        throw new CommandRejectedError(
          encounter.entered ? 'This request was entered by hand; cancel it instead' : 'This request names no patient',
        );
      }
      if (!patient) return;
      const over = resolveInterpreterRequirement(getRegisterValues(patient.facts)).spoken?.language ?? null;
      const setLanguage = language === null ? null : { language, over };
      state.patients.writeFacts(patient, encounter.owner.patientKey?.[0], { setLanguage }, getCurrentTimestamp(state));
    });
  }

  @EventPattern('patient.choose-interpreter')
  chooseInterpreter(
    @Payload() { siteid, data }: EventEnvelope<'patient.choose-interpreter'>,
    @Ctx() { manager }: EventContext,
  ) {
    const id = sanitizeText(data.interpreterId);
    const applyChoice = (
      current: { preferredInterpreterId?: string | null; barredInterpreterIds?: string[] },
      choice = data.choice,
    ) => {
      const others = (current.barredInterpreterIds ?? []).filter((barredId) => barredId !== id);
      const preferred = current.preferredInterpreterId === id ? null : current.preferredInterpreterId;
      return {
        preferredInterpreterId: choice === 'keep' ? id : preferred,
        barredInterpreterIds: choice === 'bar' ? [...others, id] : others,
      };
    };
    return this.editor.edit(manager, siteid, async (state) => {
      const encounter = await requireEncounter(state, data.requestId);
      const patient = state.encounters.records.getPatient(encounter);
      if (!patient && !encounter.entered) throw new CommandRejectedError('This request names no patient');
      if (encounter.entered)
        Object.assign(encounter.entered, applyChoice(encounter.entered, patient ? 'none' : data.choice));
      state.encounters.records.markChanged(encounter);
      if (!patient) return;
      // A merged patient's barred interpreters are the union of its parts' lists, so the id is removed from each.
      for (const { facts } of patient.parts ? getPatientParts(patient) : []) {
        if (facts.barredInterpreterIds)
          facts.barredInterpreterIds[0] = applyChoice(getRegisterValues(facts), 'none').barredInterpreterIds;
      }
      recomputeMergedPatient(patient);
      state.patients.writeFacts(
        patient,
        encounter.owner.patientKey?.[0],
        applyChoice(getRegisterValues(patient.facts)),
        getCurrentTimestamp(state),
      );
    });
  }

  @EventPattern('merge.undo')
  undoMerge(@Payload() { siteid, data }: EventEnvelope<'merge.undo'>, @Ctx() { manager }: EventContext) {
    return this.undoer.undo(manager, siteid, data.mergeId, data.by);
  }
}

/** Returns the language code for a name or code that a user entered. */
export function requireLanguageCode(input: string): string {
  // As the target of a mapping, a code is accepted even if a feed's use of it would be ambiguous.
  const { language } = resolveLanguage('value', { value: input });
  if (!language) throw new CommandRejectedError(`${JSON.stringify(input)} is not one language`);
  return language;
}

/** Stores `language` on an order under review and on its other occurrences. Returns false for any other request. */
async function answerOrderQuestion(
  state: SiteState,
  order: EncounterRecord,
  language: string | null,
): Promise<boolean> {
  const { records } = state.encounters;
  const { question } = state.projectEncounter({ ...order, answer: undefined });
  if (!question || question === 'note' || question === 'merge') return false;
  if (order.seriesKey) await state.loadByIds({ seriesKeys: [order.seriesKey] });
  for (const occurrence of order.seriesKey ? records.listBySeries(order.seriesKey) : [order]) {
    if (records.getPatient(occurrence) !== records.getPatient(order)) continue;
    occurrence.answer = language === null ? undefined : { question, language };
    records.markChanged(occurrence);
  }
  return true;
}

async function requireEncounter(state: SiteState, input: string): Promise<EncounterRecord> {
  const requestId = input.toLowerCase();
  await state.loadByIds({ encounterIds: [requestId] });
  const encounter = state.encounters.records.get(requestId);
  if (!encounter) throw new CommandRejectedError('This site has no such request');
  return encounter;
}

function getCurrentTimestamp({ now }: SiteState): LwwTimestamp {
  return [now.getTime(), 0];
}
