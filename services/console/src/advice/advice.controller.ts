import { Controller } from '@nestjs/common';
import { buildAdviceSummary, renderAdvice } from '#advice';
import { AuditLog } from '../access/audit-log.js';
import { requireFound } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { AdviceRunner } from './advice-runner.js';

@Controller()
export class AdviceController {
  constructor(
    private readonly runs: AdviceRunner,
    private readonly audit: AuditLog,
  ) {}

  @Route('POST /sites/:siteId/reports/advice')
  async start({ caller, site, body }: RouteCall<'POST /sites/:siteId/reports/advice'>) {
    await this.audit.record(caller, { siteId: site.id, action: 'advice.request', subject: site.id, detail: body });
    await this.runs.requestRun(site.id, body.staffPerHour);
    return this.readState(site.id);
  }

  @Route('GET /sites/:siteId/reports/advice')
  read({ site }: RouteCall<'GET /sites/:siteId/reports/advice'>) {
    return this.readState(site.id);
  }

  @Route('GET /sites/:siteId/reports/advice.html')
  async page({ site }: RouteCall<'GET /sites/:siteId/reports/advice.html'>) {
    const advice = requireFound((await this.runs.findLatestRun(site.id))?.advice, 'advice');
    return { fileName: `advice-${site.id}.html`, content: renderAdvice(advice, site.name) };
  }

  private async readState(siteId: string) {
    const run = await this.runs.findLatestRun(siteId);
    if (!run) return { status: 'none' as const, progress: null, failure: null, advice: null };
    const { status, progress, failure, advice, finishedAt: madeAt } = run;
    return {
      status,
      progress,
      failure,
      advice: advice && madeAt && { ...advice, madeAt, briefing: buildAdviceSummary(advice) },
    };
  }
}
