import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Keyring } from '#database';
import { Clock, Settings } from '#platform';
import { Route, type RouteCall } from '../http/route-decorator.js';
import { searchAccessRecord } from './access-record.reader.js';

@Controller()
export class AccessRecordController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly settings: Settings,
  ) {}

  @Route('POST /sites/:siteId/access-records/search')
  searchAccessRecord({ caller, site, body }: RouteCall<'POST /sites/:siteId/access-records/search'>) {
    const { dataSource, keyring, clock, settings } = this;
    return searchAccessRecord({ dataSource, keyring, clock, settings }, caller, site, body);
  }
}
