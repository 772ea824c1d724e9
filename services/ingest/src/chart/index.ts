import { ChartSender } from './chart-sender.js';
import { ChartQueue } from './chart-queue.js';
import { ChartSources } from './chart-sources.js';
import { ChartWorker } from './chart-worker.js';
import { FhirWriter } from './fhir-writer.js';
import { Hl7Writer } from './hl7-writer.js';

export { ChartHandlers } from './chart.handlers.js';
export { checkEhrLinks } from './link-checks.js';

export const chartProviders = [ChartSender, ChartQueue, ChartSources, ChartWorker, FhirWriter, Hl7Writer];
