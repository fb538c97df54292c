# Prometheus alert rules for Multidrop's metrics, under the names that OpenTelemetry's usual translation gives them.
groups:
  - name: multidrop
    rules:
      - alert: MultidropSilent
        expr: >-
          max by (job) (max_over_time(multidrop_updates_dropped_total[1d]))
          unless max by (job) (max_over_time(multidrop_updates_dropped_total[3m]))
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.job }} has sent no metrics for three minutes"
          description: Check that the service runs, and its way to the collector.

      - alert: MultidropLinkDown
        expr: max by (job, multidrop_link) (multidrop_device_state{multidrop_state="link-down"}) == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "The link {{ $labels.multidrop_link }} is down"
          description: Its port or connection cannot be opened. The journal and the log say why.

      - alert: MultidropStationOffline
        expr: multidrop_device_state{multidrop_state="offline"} == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.multidrop_device }} on {{ $labels.multidrop_link }} does not answer"
          description: Check its power, its wiring and its station number.

      - alert: MultidropStationFailing
        expr: >-
          sum by (job, multidrop_link, multidrop_device)
          (increase(multidrop_exchanges_total{multidrop_outcome=~"timeout|bad-frame"}[10m]))
          / sum by (job, multidrop_link, multidrop_device) (increase(multidrop_exchanges_total[10m])) > 0.05
          unless on (job, multidrop_device) max_over_time(multidrop_device_state{multidrop_state="offline"}[10m]) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.multidrop_device }} fails {{ $value | humanizePercentage }} of its exchanges"
          description: Look at the termination, the spur and the timeout before it drops out.

      - alert: MultidropLinkFlapping
        expr: increase(multidrop_link_restarts_total[30m]) > 5
        labels: { severity: warning }
        annotations:
          summary: "The link {{ $labels.multidrop_link }} keeps failing"
          description: An adapter may be loose, or the network unsteady.

      - alert: MultidropPollsSkipped
        expr: sum by (job, multidrop_link) (increase(multidrop_polls_skipped_total[5m])) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "The link {{ $labels.multidrop_link }} is asked for more than it carries"
          description: Mend a station that loses time, or lengthen the periods. "multidrop check" shows each line's load.

      - alert: MultidropExtensionInTrouble
        expr: multidrop_extension_state{multidrop_state=~"degraded|failed"} == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The extension {{ $labels.multidrop_extension }} is {{ $labels.multidrop_state }}"
          description: Polling goes on. "multidrop status" gives the reason, such as a full disk or a broker out of reach.

      - alert: MultidropUpdatesDropped
        expr: increase(multidrop_updates_dropped_total[10m]) > 0
        labels: { severity: warning }
        annotations:
          summary: A subscriber is too slow, and has missed updates
          description: It still has every tag's latest value.
