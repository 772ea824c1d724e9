import { CredentialCheck } from './credential-check.js';
import { FeedCheck } from './feed-check.js';
import { PlanCheck } from './plan-check.js';
import { ScheduleCheck } from './schedule-check.js';
import { SystemCheck } from './system-check.js';
import { Watchdog } from './watchdog.js';
import { WatchdogMetrics } from './watchdog-metrics.js';

export const controllers = [];
export const providers = [CredentialCheck, FeedCheck, PlanCheck, ScheduleCheck, SystemCheck, Watchdog, WatchdogMetrics];
