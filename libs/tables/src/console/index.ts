import {
  InterpreterProofRow,
  LoginSessionRow,
  SignInAttemptRow,
  SignInLinkRow,
  TokenRow,
  UserRow,
} from './access.entity.js';
import { AdviceRunRow } from './advice-run.entity.js';
import { AuditRow } from './audit.entity.js';
import { ClosedMonthRow } from './closed-month.entity.js';
import { ConditionRow } from './condition.entity.js';
import { PayAdjustmentRow } from './pay-adjustment.entity.js';
import { RequestReceiptRow } from './request-receipt.entity.js';

export * from './access.entity.js';
export * from './advice-run.entity.js';
export * from './audit.entity.js';
export * from './closed-month.entity.js';
export * from './condition.entity.js';
export * from './pay-adjustment.entity.js';
export * from './queries/adjustments.js';
export * from './request-receipt.entity.js';

export const consoleEntities = [
  UserRow,
  InterpreterProofRow,
  LoginSessionRow,
  SignInLinkRow,
  TokenRow,
  SignInAttemptRow,
  AdviceRunRow,
  AuditRow,
  ClosedMonthRow,
  ConditionRow,
  RequestReceiptRow,
  PayAdjustmentRow,
];
