import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { CommandResult } from '#api';
import { CommandBus, type EventInput, type EventType } from '#events';
import { ApiError } from '../http/api-error.js';
import { toSentence } from '../http/validation-messages.js';
import { AuditLog } from './audit-log.js';
import type { Actor } from './caller.js';

const COMMAND_TIMEOUT_MS = 8000;

/** Sends a command to another service, and records it in the audit log whatever its outcome. */
@Injectable()
export class AuditedCommands {
  constructor(
    private readonly commands: CommandBus,
    private readonly audit: AuditLog,
  ) {}

  /** `beforePublish` runs in the transaction that publishes the command. If it throws, nothing is sent. */
  async send<Type extends EventType>(
    actor: Actor,
    { siteId, subject }: { siteId: string; subject: string },
    type: Type,
    data: EventInput<Type>,
    beforePublish?: (manager: EntityManager) => Promise<unknown>,
  ): Promise<CommandResult & { value?: unknown }> {
    const outcome = await this.commands.send(type, siteId, data, {
      timeoutMs: COMMAND_TIMEOUT_MS,
      alongside: async (manager) => {
        await beforePublish?.(manager);
        await this.audit.record(actor, { siteId, action: type, subject, detail: data }, manager);
      },
    });
    if (outcome.status === 'done' || outcome.status === 'pending') return outcome;
    if (outcome.status === 'refused') throw new ApiError('conflict', toSentence(outcome.reason));
    throw new ApiError('internal', 'This could not be carried out. It is kept as a dead letter, which IT can retry.');
  }
}
