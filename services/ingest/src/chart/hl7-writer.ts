import { Injectable } from '@nestjs/common';
import type { ChartReceiver } from '#reference';
import type { MessagePointer } from '#tables/ingest';
import { SourceMessages } from '../fhir/source-messages.js';
import { ChartSources } from './chart-sources.js';
import {
  ChartWriteError,
  createManualReviewError,
  type BeforeWriteHook,
  type ChartWriteContext,
} from './chart.types.js';
import { type Acknowledgement, connectToReceiver, sendAndAwaitAcknowledgement } from './mllp-sender.js';
import { buildResultMessage, type Hl7Source } from './result-message.js';

const DUPLICATE_KEY = '205';
/** The codes of table 0357 for a fault in the message itself, which a retry cannot cure. */
const PERMANENT_ERROR = /^(1\d\d|20[0-35])$/;

/** Mirth Connect answers AE when one of its destinations is down, so only CR or the error code marks a refusal. */
const isPermanentRejection = ({ code, error }: Acknowledgement) => code === 'CR' || PERMANENT_ERROR.test(error);

/** Writes an entry as an ORU over MLLP. */
@Injectable()
export class Hl7Writer {
  constructor(
    private readonly sources: ChartSources,
    private readonly messages: SourceMessages,
  ) {}

  async write(context: ChartWriteContext, receiver: ChartReceiver, beforeWriting: BeforeWriteHook): Promise<void> {
    const { entry, draft } = context;
    if (entry.unanswered && receiver.whenUnanswered === 'hold' && !entry.isReleased)
      throw createManualReviewError('An earlier message was not acknowledged, and may have been filed');
    const patient = await this.loadSource(draft.patient);
    const message = buildResultMessage(context, receiver, {
      patient,
      visit: draft.visit && (await this.loadSource(draft.visit)),
    });
    const socket = await connectToReceiver(receiver);
    try {
      await beforeWriting();
      const { code, error } = await sendAndAwaitAcknowledgement(socket, message, receiver);
      const isRepeat = entry.unanswered === draft.status && entry.draft?.revision === draft.revision;
      if (code.endsWith('A') || (isRepeat && error === DUPLICATE_KEY)) return;
      const detail = `The receiver answered ${code}${error && ` with error ${error}`} to message ${message.controlId}`;
      throw new ChartWriteError(isPermanentRejection({ code, error }) ? 'refused' : 'deferred', detail);
    } finally {
      socket.destroy();
    }
  }

  private async loadSource(pointer: MessagePointer): Promise<Hl7Source> {
    return { parsed: await this.messages.decryptHl7(await this.sources.loadJournalRow(pointer)), pid: pointer.pid };
  }
}
