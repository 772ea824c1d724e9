import type { z } from 'zod';
import { accessRecordRoutes } from './routes/access-record.routes.js';
import { accessRoutes } from './routes/access.routes.js';
import { adviceRoutes } from './routes/advice.routes.js';
import { billRoutes } from './routes/bill.routes.js';
import { boardRoutes } from './routes/board.routes.js';
import { chartRoutes } from './routes/chart.routes.js';
import { forecastRoutes } from './routes/forecast.routes.js';
import { interpreterRoutes } from './routes/interpreter.routes.js';
import { journalRoutes } from './routes/journal.routes.js';
import { monitoringRoutes } from './routes/monitoring.routes.js';
import { monthEndRoutes } from './routes/month-end.routes.js';
import { orderRoutes } from './routes/order.routes.js';
import { patientRoutes } from './routes/patient.routes.js';
import { planRoutes } from './routes/plan.routes.js';
import { referenceRoutes } from './routes/reference.routes.js';
import { reportRoutes } from './routes/report.routes.js';
import { fileRoutes } from './routes/roster-file.routes.js';
import { sessionRoutes } from './routes/session.routes.js';
import { wardRoutes } from './routes/ward.routes.js';

export const ROUTE_GROUPS = {
  Access: accessRoutes,
  'Sites, roster and feeds': referenceRoutes,
  'Importing files': fileRoutes,
  Plans: planRoutes,
  Orders: orderRoutes,
  'The day': boardRoutes,
  Sessions: sessionRoutes,
  'An interpreter’s own': interpreterRoutes,
  'Units and patients': wardRoutes,
  Forecasts: forecastRoutes,
  Reports: reportRoutes,
  Bills: billRoutes,
  'Month end': monthEndRoutes,
  Advice: adviceRoutes,
  Monitoring: monitoringRoutes,
  'Write-back': chartRoutes,
  Journal: journalRoutes,
  Patients: patientRoutes,
  'Patient record': accessRecordRoutes,
} as const;

type Intersection<Union> = (Union extends unknown ? (member: Union) => void : never) extends (
  intersection: infer All,
) => void
  ? All
  : never;

export type Routes = Intersection<(typeof ROUTE_GROUPS)[keyof typeof ROUTE_GROUPS]>;
/** A method and a path under `/api/v1`, as `GET /sites/:siteId`. */
export type RouteKey = keyof Routes;

export const ROUTES = Object.assign({}, ...Object.values(ROUTE_GROUPS)) as Routes;

export type RouteSchema<Key extends RouteKey, Part extends 'query' | 'body' | 'response'> =
  Routes[Key] extends Record<Part, infer Schema extends z.ZodType> ? Schema : z.ZodVoid;

type ParameterNames<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | ParameterNames<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never;

/** What a client sends and gets. A part that a route does not have is `void`. */
export type RouteParams<Key extends RouteKey> = Record<ParameterNames<Key>, string>;
export type RouteQuery<Key extends RouteKey> = z.input<RouteSchema<Key, 'query'>>;
export type RouteBody<Key extends RouteKey> = z.input<RouteSchema<Key, 'body'>>;
export type RouteResponse<Key extends RouteKey> = z.output<RouteSchema<Key, 'response'>>;
