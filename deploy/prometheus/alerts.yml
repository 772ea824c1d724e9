# Installation-wide gauges come from every copy that can read the database, hence each `max`.
# docs/monitoring.md says what to do about each alert.
groups:
  - name: dragoman
    rules:
      - alert: DragomanTargetDown
        expr: up{job="dragoman"} == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: 'Prometheus cannot reach {{ $labels.instance }}'

      - alert: DragomanDatabaseUnreachable
        expr: up{job="dragoman"} == 1 unless on (instance) dragoman_dead_letters
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} cannot read the database'

      - alert: DragomanCannotWork
        expr: dragoman_problems{kind=~"storage|key|clock"} == 1
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} has a {{ $labels.kind }} problem; /health/ready names it'

      - alert: DragomanChannelDown
        expr: max by (kind) (dragoman_problems{kind=~"email|sms"}) == 1
        labels:
          severity: critical
        annotations:
          summary: 'Messages are not going out by {{ $labels.kind }}'

      - alert: DragomanDiskLow
        expr: dragoman_problems{kind="disk-low"} == 1
        labels:
          severity: warning
        annotations:
          summary: 'The disk of {{ $labels.instance }} is filling up'

      - alert: DragomanServiceDown
        expr: max by (service) (dragoman_service_instances) == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: 'No copy of the {{ $labels.service }} service has a heartbeat'

      - alert: DragomanNoPlan
        expr: max by (site) (dragoman_plans_overdue) > 0
        labels:
          severity: critical
        annotations:
          summary: 'Site {{ $labels.site }} is past its cut-off with no order'

      - alert: DragomanOrderUnanswered
        expr: max by (site) (dragoman_orders_overdue) > 0
        labels:
          severity: warning
        annotations:
          summary: 'An agency of site {{ $labels.site }} has not answered its order'

      - alert: DragomanFeedSilent
        expr: max by (site, feed) (dragoman_feed_silent) == 1
        labels:
          severity: critical
        annotations:
          summary: 'Feed {{ $labels.feed }} of site {{ $labels.site }} is unusually silent'

      - alert: DragomanFeedErrors
        expr: max by (site, feed) (dragoman_feed_errors_rising) == 1
        labels:
          severity: warning
        annotations:
          summary: 'Errors are rising on feed {{ $labels.feed }} of site {{ $labels.site }}'

      - alert: DragomanFeedFailing
        expr: max by (site, feed) (dragoman_feed_failing) == 1
        labels:
          severity: critical
        annotations:
          summary: 'Feed {{ $labels.feed }} of site {{ $labels.site }} is failing'

      - alert: DragomanIngestLag
        expr: max(dragoman_ingest_apply_lag_seconds) > 60
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: 'Acknowledged HL7 messages have waited over a minute to be applied'

      - alert: DragomanIngestFailed
        expr: max by (site) (dragoman_ingest_failed_messages) > 0
        labels:
          severity: critical
        annotations:
          summary: '{{ $value }} acknowledged messages of site {{ $labels.site }} could not be applied'

      - alert: DragomanChartStalled
        expr: max by (site, feed) (dragoman_chart_oldest_seconds{status="pending"}) > 600
        labels:
          severity: warning
        annotations:
          summary: 'Outcomes are not reaching the chart by feed {{ $labels.feed }} of site {{ $labels.site }}'

      - alert: DragomanChartFailed
        expr: max by (site, feed) (dragoman_chart_entries{status="failed"}) > 0
        labels:
          severity: warning
        annotations:
          summary: 'Feed {{ $labels.feed }} of site {{ $labels.site }} could not write some outcomes to the chart'

      - alert: DragomanLag
        expr: max by (consumer) (dragoman_lag_seconds) > 300
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: 'Events have waited over five minutes for {{ $labels.consumer }}'

      - alert: DragomanDeadLetters
        expr: max(dragoman_dead_letters) > 0
        labels:
          severity: warning
        annotations:
          summary: '{{ $value }} events are parked as dead letters'

      - alert: DragomanConsoleErrors
        expr: sum(increase(dragoman_http_requests_total{status=~"5.."}[10m])) > 10
        labels:
          severity: warning
        annotations:
          summary: 'Requests to the console are failing'
