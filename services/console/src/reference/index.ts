import { AgenciesController } from './agencies.controller.js';
import { DocumentEditor } from './document-editor.js';
import { FeedsController } from './feeds.controller.js';
import { HistoryController } from './history.controller.js';
import { ImportReconciliationScheduler } from './import-reconciliation.scheduler.js';
import { RosterFileService } from './roster-file-service.js';
import { RosterController } from './roster.controller.js';
import { SitesController } from './sites.controller.js';

export const controllers = [AgenciesController, FeedsController, HistoryController, RosterController, SitesController];
export const providers = [DocumentEditor, ImportReconciliationScheduler, RosterFileService];
