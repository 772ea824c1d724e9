import { Module } from '@nestjs/common';
import { Settings } from '#platform';
import { SolverPool } from '#solver-pool';
import { LookAheadPlanner } from './ahead/look-ahead.js';
import { CommandHandlers } from './command.handlers.js';
import { CoordinatorAlerts } from './coordinator-alerts.js';
import { DateStateReader } from './date-state.js';
import { EveningScheduler } from './evening.scheduler.js';
import { PlanInputReader } from './inputs/plan-inputs.js';
import { ForecastSource } from './inputs/forecast-source.js';
import { InputHandlers } from './inputs/input.handlers.js';
import { OptimizerMetrics } from './optimizer-metrics.js';
import { OptimizerRetention } from './optimizer-retention.js';
import { OrderAnswerService } from './orders/order-answer.service.js';
import { ReplacementService } from './orders/replacement.service.js';
import { LinkedLineService } from './orders/linked-line.service.js';
import { ManualOrderService } from './orders/manual-order.service.js';
import { OrderPublisher } from './orders/order-publisher.js';
import { OrderReminderScheduler } from './orders/order-reminder.scheduler.js';
import { OrderService } from './orders/order.service.js';
import { PlanSubmitter } from './orders/plan-submitter.js';
import { ChangeDetector } from './plans/change-detector.js';
import { PlanAdjuster } from './plans/plan-adjuster.js';
import { PlanQueue } from './plans/plan-queue.js';
import { PlanCommandService } from './plans/plan-command.service.js';
import { PlanResultRouter } from './plans/plan-result-router.js';
import { PlanReviewer } from './plans/plan-reviewer.js';
import { PlanSolver } from './plans/plan-solver.js';
import { PlanWorker } from './plans/plan-worker.js';
import { SweepWorker } from './plans/sweep-worker.js';

@Module({
  controllers: [CommandHandlers, InputHandlers],
  providers: [
    {
      provide: SolverPool,
      inject: [Settings],
      useFactory: ({ env }: Settings) => new SolverPool({ threads: env.DRAGOMAN_SOLVER_THREADS }),
    },
    ChangeDetector,
    CoordinatorAlerts,
    DateStateReader,
    EveningScheduler,
    ForecastSource,
    LinkedLineService,
    ManualOrderService,
    LookAheadPlanner,
    OptimizerMetrics,
    OptimizerRetention,
    OrderPublisher,
    OrderAnswerService,
    OrderService,
    PlanAdjuster,
    PlanInputReader,
    PlanResultRouter,
    PlanQueue,
    PlanCommandService,
    PlanReviewer,
    PlanSolver,
    PlanSubmitter,
    PlanWorker,
    ReplacementService,
    SweepWorker,
    OrderReminderScheduler,
  ],
})
export class OptimizerModule {}
