import { Foundation1797724800000 } from './1797724800000-foundation.js';
import { Ingest1797724800001 } from './1797724800001-ingest.js';
import { Forecasting1797724800002 } from './1797724800002-forecasting.js';
import { Optimizer1797724800003 } from './1797724800003-optimizer.js';
import { Dispatcher1797724800004 } from './1797724800004-dispatcher.js';
import { Notifier1797724800005 } from './1797724800005-notifier.js';
import { Console1797724800006 } from './1797724800006-console.js';
import { Safeguards1797724800007 } from './1797724800007-safeguards.js';
import { VisitStates1797724800008 } from './1797724800008-visit-states.js';
import { HourlyOrders1797724800009 } from './1797724800009-hourly-orders.js';
import { PatientRecords1797724800010 } from './1797724800010-patient-records.js';
import { ChartLinks1797724800011 } from './1797724800011-chart-links.js';
import { Operations1797724800012 } from './1797724800012-operations.js';
import { DepartmentFiles1797724800013 } from './1797724800013-department-files.js';
import { SignInAndUnits1797724800014 } from './1797724800014-sign-in-and-units.js';
import { IngestState1797724800015 } from './1797724800015-ingest-state.js';
import { ScheduleNotifications1797724800016 } from './1797724800016-schedule-notifications.js';
import { OrderTerms1797724800017 } from './1797724800017-order-terms.js';
import { Evidence1797724800018 } from './1797724800018-evidence.js';
import { HistoryImports1797724800019 } from './1797724800019-history-imports.js';
import { AdviceRanges1797724800020 } from './1797724800020-advice-ranges.js';
import { OrderControl1797724800021 } from './1797724800021-order-control.js';
import { RepeatableActions1797724800022 } from './1797724800022-repeatable-actions.js';
import { CredentialIssuers1797724800023 } from './1797724800023-credential-issuers.js';
import { FeedSetUp1797724800024 } from './1797724800024-feed-set-up.js';
import { ChannelProbesAndClockCorrections1797724800025 } from './1797724800025-channel-probes-and-clock-corrections.js';
import { DatedShifts1797724800026 } from './1797724800026-dated-shifts.js';
import { LocationsAndCredentials1797724800027 } from './1797724800027-locations-and-credentials.js';
import { BillReconciliation1797724800028 } from './1797724800028-bill-reconciliation.js';
import { RateSchedules1797724800029 } from './1797724800029-rate-schedules.js';
import { PeriodClose1797724800030 } from './1797724800030-period-close.js';
import { PatientAccessRecords1797724800031 } from './1797724800031-patient-access-records.js';
import { IngestBacklog1797724800032 } from './1797724800032-ingest-backlog.js';
import { ChangeNotifications1797724800033 } from './1797724800033-change-notifications.js';

/** In order. A released migration is never edited: add another. */
export const migrations = [
  Foundation1797724800000,
  Ingest1797724800001,
  Forecasting1797724800002,
  Optimizer1797724800003,
  Dispatcher1797724800004,
  Notifier1797724800005,
  Console1797724800006,
  Safeguards1797724800007,
  VisitStates1797724800008,
  HourlyOrders1797724800009,
  PatientRecords1797724800010,
  ChartLinks1797724800011,
  Operations1797724800012,
  DepartmentFiles1797724800013,
  SignInAndUnits1797724800014,
  IngestState1797724800015,
  ScheduleNotifications1797724800016,
  OrderTerms1797724800017,
  Evidence1797724800018,
  HistoryImports1797724800019,
  AdviceRanges1797724800020,
  OrderControl1797724800021,
  RepeatableActions1797724800022,
  CredentialIssuers1797724800023,
  FeedSetUp1797724800024,
  ChannelProbesAndClockCorrections1797724800025,
  DatedShifts1797724800026,
  LocationsAndCredentials1797724800027,
  BillReconciliation1797724800028,
  RateSchedules1797724800029,
  PeriodClose1797724800030,
  PatientAccessRecords1797724800031,
  IngestBacklog1797724800032,
  ChangeNotifications1797724800033,
];
