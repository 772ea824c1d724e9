import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '#platform';
import { BoardReader } from './board/board.reader.js';
import { BoardStore } from './board/board.store.js';
import { CommandHandlers } from './commands/command.handlers.js';
import { EvidenceHandlers } from './evidence/evidence.handlers.js';
import { InputHandlers } from './inputs/input.handlers.js';
import { MissedDischargeReporter } from './inputs/missed-discharge-reporter.js';
import { RequestStore } from './inputs/request.store.js';
import { DispatchMetrics } from './outputs/dispatch-metrics.js';
import { DispatchLoop } from './round/dispatch-loop.js';
import { DispatchRound } from './round/dispatch-round.js';
import { PolicyAssigner } from './policy/policy-assigner.js';
import { ReviewStore } from './round/review.store.js';

@Module({
  controllers: [InputHandlers, CommandHandlers, EvidenceHandlers],
  providers: [
    BoardReader,
    BoardStore,
    DispatchLoop,
    DispatchMetrics,
    DispatchRound,
    MissedDischargeReporter,
    PolicyAssigner,
    RequestStore,
    ReviewStore,
  ],
})
class DispatcherModule {}

export const service: ServiceDefinition = { module: DispatcherModule };
export { DispatchLoop };
