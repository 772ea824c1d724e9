import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  type AcknowledgementOptions,
  buildAcknowledgements,
  type MllpFrame,
  type ParsedHl7,
  parseHl7,
  splitFrame,
} from '#hl7';
import { getErrorMessage } from '#input';
import { Clock, Log, Settings } from '#platform';
import { BacklogWriter } from '../backlog/backlog-writer.js';
import { type ActiveFeed, FeedDirectory } from '../feeds/feed-directory.js';
import { routeHl7 } from '../feeds/feed-router.js';
import { TRUNCATED_FRAME_REASON, describeOversizedFrame, describeTooManyMessages } from '../journal/frame-errors.js';

const MAX_MESSAGES_PER_FRAME = 10_000;
const STORE_BATCH_SIZE = 500;
const UNAVAILABLE = { reason: 'The message could not be stored; send it again', code: 207, isTransient: true } as const;

export interface FrameResponse {
  /** Each goes in a frame of its own. */
  replies: Buffer[];
  /** True if a message was neither stored nor rejected. Closing the connection makes the sender resend it. */
  closeConnection: boolean;
  feed?: ActiveFeed;
}

/** Stores the messages of a frame in the backlog, then builds their acknowledgements. */
@Injectable()
export class FrameResponder {
  private readonly controlIdPrefix = randomBytes(4).toString('hex').toUpperCase();
  private feeds: ActiveFeed[] = [];
  private replies = 0;
  private lastFailure: string | null = null;

  constructor(
    private readonly directory: FeedDirectory,
    private readonly backlog: BacklogWriter,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async respond({ kind, bytes }: MllpFrame, port: number | undefined): Promise<FrameResponse> {
    if (kind === 'truncated') {
      // The sender has begun its next message, and would mistake a reply for that message's.
      return { ...(await this.receive(bytes, port, TRUNCATED_FRAME_REASON)), replies: [] };
    }
    if (kind === 'oversized')
      return this.receive(bytes, port, describeOversizedFrame(this.settings.env.DRAGOMAN_MLLP_MAX_FRAME_MB));
    const messages = splitFrame(bytes, MAX_MESSAGES_PER_FRAME);
    if (!messages) return this.receive(bytes, port, describeTooManyMessages(MAX_MESSAGES_PER_FRAME));
    // An empty frame is a keep-alive.
    if (messages.length === 0) return { replies: [], closeConnection: false };
    const responses: FrameResponse[] = [];
    for (
      let from = 0;
      from < messages.length && !responses.some(({ closeConnection }) => closeConnection);
      from += STORE_BATCH_SIZE
    ) {
      responses.push(
        ...(await Promise.all(
          messages.slice(from, from + STORE_BATCH_SIZE).map((message) => this.receive(message, port)),
        )),
      );
    }
    return responses.length === 1 ? responses[0] : mergeResponses(responses);
  }

  private async receive(bytes: Buffer, port: number | undefined, fault?: string): Promise<FrameResponse> {
    let feed: ActiveFeed | undefined;
    try {
      // During a database outage, use the cached feeds for their `whenUnavailable` setting.
      this.feeds = await this.directory.listCachedFeeds().catch((error: unknown) => {
        if (this.feeds.length === 0) throw error;
        return this.feeds;
      });
      const receivedAt = this.clock.now();
      const routed = routeHl7(bytes, this.feeds, { port }, receivedAt, fault);
      const { message, read } = routed;
      feed = routed.feed;
      await this.backlog.append({ feed, source: 'mllp', message, receivedAt });
      this.lastFailure = null;
      const { update } = message;
      const rejection =
        update.kind === 'rejected' ? { reason: update.reason, code: read.error?.code ?? 207 } : undefined;
      return { replies: this.acknowledge(read, feed, rejection), closeConnection: false, feed };
    } catch (error) {
      if (getErrorMessage(error) !== this.lastFailure) this.log.error('messages cannot be stored', { error });
      this.lastFailure = getErrorMessage(error);
      const replies =
        feed?.settings.whenUnavailable === 'reject' ? this.acknowledge(parseHl7(bytes), feed, UNAVAILABLE) : [];
      return { replies, closeConnection: replies.length === 0, feed };
    }
  }

  private acknowledge(received: ParsedHl7, feed: ActiveFeed, fault: AcknowledgementOptions['fault']): Buffer[] {
    const controlId = this.controlIdPrefix + (++this.replies).toString(36).toUpperCase();
    return buildAcknowledgements(received, {
      style: feed.settings.acknowledgement,
      fault,
      controlId,
      now: this.clock.now(),
    });
  }
}

/** A frame of several messages gets one frame back, with an acknowledgement for each. */
function mergeResponses(responses: FrameResponse[]): FrameResponse {
  const closeConnection = responses.some((response) => response.closeConnection);
  const replies = closeConnection ? [] : responses.flatMap((response) => response.replies);
  return { replies: replies.length > 0 ? [Buffer.concat(replies)] : [], closeConnection, feed: responses[0].feed };
}
