import { Module, type Type } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR } from '@nestjs/core';
import * as accessRecord from './access-record/index.js';
import * as access from './access/index.js';
import { AccessGuard } from './access/access-guard.js';
import * as advice from './advice/index.js';
import * as bills from './bills/index.js';
import * as day from './day/index.js';
import * as ehr from './ehr/index.js';
import * as evening from './evening/index.js';
import { ContractInterceptor } from './http/contract-interceptor.js';
import { ErrorFilter } from './http/error-filter.js';
import { OpenApiDocument } from './http/openapi-document.js';
import * as monitoring from './monitoring/index.js';
import * as monthEnd from './month-end/index.js';
import { PagesController } from './pages/pages.controller.js';
import * as reference from './reference/index.js';
import * as reports from './reports/index.js';
import * as ward from './ward/index.js';
import * as watchdog from './watchdog/index.js';

const areas: { controllers: Type[]; providers: Type[] }[] = [
  access,
  accessRecord,
  advice,
  bills,
  day,
  ehr,
  evening,
  monitoring,
  monthEnd,
  reference,
  reports,
  ward,
  watchdog,
];

@Module({
  // PagesController is last, because its wildcard route matches every path.
  controllers: [...areas.flatMap((area) => area.controllers), PagesController],
  providers: [
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_INTERCEPTOR, useClass: ContractInterceptor },
    { provide: APP_FILTER, useClass: ErrorFilter },
    OpenApiDocument,
    ...areas.flatMap((area) => area.providers),
  ],
})
export class ConsoleModule {}
