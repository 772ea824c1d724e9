import { Module } from '@nestjs/common';
import { ApplyExecutor } from './apply/apply-executor.js';
import { BacklogApplier } from './backlog/backlog-applier.js';
import { BacklogWriter } from './backlog/backlog-writer.js';
import { ChartHandlers, chartProviders } from './chart/index.js';
import { IngestCommandHandlers } from './commands.handlers.js';
import { FeedDirectory } from './feeds/feed-directory.js';
import { fhirProviders } from './fhir/index.js';
import { FeedImporter } from './import/feed-importer.js';
import { IntakeService } from './intake/intake-service.js';
import { JournalReprocessor } from './journal/journal-reprocessor.js';
import { IngestRetention } from './maintenance/ingest-retention.js';
import { JournalRekeyer } from './maintenance/journal-rekeyer.js';
import { EncounterExpiry } from './maintenance/encounter-expiry.js';
import { FrameResponder } from './mllp/frame-responder.js';
import { MllpListener } from './mllp/mllp-listener.js';
import { MllpSupervisor } from './mllp/mllp-supervisor.js';
import { FeedMonitor } from './monitoring/feed-monitor.js';
import { MergeUndoer } from './patients/merge-undoer.js';
import { PatientRepair } from './patients/patient-repair.js';
import { PatientHandlers } from './patients/patient.handlers.js';
import { StateEditor } from './state/state-editor.js';

@Module({
  controllers: [ChartHandlers, IngestCommandHandlers, PatientHandlers],
  providers: [
    ApplyExecutor,
    BacklogApplier,
    BacklogWriter,
    FeedDirectory,
    FeedImporter,
    FeedMonitor,
    FrameResponder,
    IngestRetention,
    IntakeService,
    JournalRekeyer,
    JournalReprocessor,
    MergeUndoer,
    MllpListener,
    MllpSupervisor,
    PatientRepair,
    StateEditor,
    EncounterExpiry,
    ...fhirProviders,
    ...chartProviders,
  ],
})
export class IngestModule {}
