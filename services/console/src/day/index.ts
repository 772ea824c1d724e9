import { AvailabilityController } from './availability.controller.js';
import { BoardController } from './board.controller.js';
import { BoardReader } from './board.reader.js';
import { CalendarController } from './calendar.controller.js';
import { ManualRequestService } from './manual-request-service.js';
import { InterpreterController } from './interpreter.controller.js';
import { InterpreterScheduleReader } from './interpreter-schedule.reader.js';
import { SessionsController } from './sessions.controller.js';
import { RequestSubmitter } from './request-submitter.js';

export const controllers = [
  AvailabilityController,
  BoardController,
  CalendarController,
  InterpreterController,
  SessionsController,
];
export const providers = [BoardReader, ManualRequestService, InterpreterScheduleReader, RequestSubmitter];
