import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { type EventContext, type EventEnvelope, CommandRejectedError } from '#events';
import { Clock } from '#platform';
import { LanguageReviewRow, PatientRow } from '#tables/ingest';
import { EventHandlers } from '#events/nest';
import { JournalReprocessor, type StatusCounts } from './journal/journal-reprocessor.js';
import { requireLanguageCode } from './patients/patient.handlers.js';
import { StateEditor } from './state/state-editor.js';
import { sanitizeText } from './storage/sql-transaction.js';

const PATIENT_BATCH_SIZE = 500;

/** Handles the console's journal and language review commands. */
@EventHandlers()
export class IngestCommandHandlers {
  constructor(
    private readonly editor: StateEditor,
    private readonly reprocessor: JournalReprocessor,
    private readonly clock: Clock,
  ) {}

  @EventPattern('journal.reprocess')
  reprocess(
    @Payload() event: EventEnvelope<'journal.reprocess'>,
    @Ctx() { manager }: EventContext,
  ): Promise<StatusCounts> {
    return this.reprocessor.reprocess(manager, event.siteid, event.data.journalIds);
  }

  /** Corrects the patients who have the value, and decides it for later messages. It can be mapped again. */
  @EventPattern('language.map')
  async mapLanguage(
    @Payload() { siteid: siteId, data }: EventEnvelope<'language.map'>,
    @Ctx() { manager }: EventContext,
  ) {
    const value = sanitizeText(data.value);
    const mapping = { language: requireLanguageCode(data.language), mappedBy: data.by, mappedAt: this.clock.now() };
    const patients = await this.editor.edit(manager, siteId, async () => {
      const { affected } = await manager.update(LanguageReviewRow, { siteId, value }, mapping);
      if (affected === 0) throw new CommandRejectedError('No feed of this site has sent that value');
      return manager.find(PatientRow, { select: { id: true }, where: { siteId, reviewValue: value } });
    });
    const reviews = await manager.findBy(LanguageReviewRow, { siteId });
    for (let offset = 0; offset < patients.length; offset += PATIENT_BATCH_SIZE) {
      await this.editor.edit(manager, siteId, async (state) => {
        await state.loadByIds({ patientIds: patients.slice(offset, offset + PATIENT_BATCH_SIZE).map(({ id }) => id) });
        for (const review of reviews) if (review.language) state.patients.mappings.set(review.value, review.language);
        state.patients.applyLanguageMappings();
      });
    }
    return { patients: patients.length };
  }
}
