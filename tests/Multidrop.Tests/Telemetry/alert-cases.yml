# For "promtool test rules": a plant in which everything goes wrong, beside a station that is sound.
rule_files: [../../../packaging/monitoring/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - series: 'multidrop_device_state{job="m", multidrop_link="l", multidrop_device="dead", multidrop_state="offline"}'
        values: 1x30
      - series: 'multidrop_device_state{job="m", multidrop_link="l", multidrop_device="sound", multidrop_state="offline"}'
        values: 0x30
      - series: 'multidrop_device_state{job="m", multidrop_link="unplugged", multidrop_device="far", multidrop_state="link-down"}'
        values: 1x30
      - series: 'multidrop_exchanges_total{job="m", multidrop_link="l", multidrop_device="dead", multidrop_outcome="timeout"}'
        values: 0+6x30
      - series: 'multidrop_exchanges_total{job="m", multidrop_link="l", multidrop_device="sound", multidrop_outcome="ok"}'
        values: 0+60x30
      - series: 'multidrop_exchanges_total{job="m", multidrop_link="l", multidrop_device="sound", multidrop_outcome="timeout"}'
        values: 0x30
      - series: 'multidrop_exchanges_total{job="m", multidrop_link="l", multidrop_device="shaky", multidrop_outcome="ok"}'
        values: 0+50x30
      - series: 'multidrop_exchanges_total{job="m", multidrop_link="l", multidrop_device="shaky", multidrop_outcome="bad-frame"}'
        values: 0+10x30
      - series: 'multidrop_link_restarts_total{job="m", multidrop_link="loose"}'
        values: 0+1x30
      - series: 'multidrop_polls_skipped_total{job="m", multidrop_link="l", multidrop_device="sound"}'
        values: 0+1x30
      - series: 'multidrop_extension_state{job="m", multidrop_extension="history", multidrop_state="degraded"}'
        values: 1x30
      - series: 'multidrop_updates_dropped_total{job="m"}'
        values: 0+1x30
      - series: 'multidrop_updates_dropped_total{job="gone"}'
        values: 0x10
    promql_expr_test:
      - expr: count by (alertname, job, multidrop_device) (ALERTS{alertstate="firing"})
        eval_time: 25m
        exp_samples:
          - { labels: '{alertname="MultidropSilent", job="gone"}', value: 1 }
          - { labels: '{alertname="MultidropLinkDown", job="m"}', value: 1 }
          - { labels: '{alertname="MultidropStationOffline", job="m", multidrop_device="dead"}', value: 1 }
          - { labels: '{alertname="MultidropStationFailing", job="m", multidrop_device="shaky"}', value: 1 }
          - { labels: '{alertname="MultidropLinkFlapping", job="m"}', value: 1 }
          - { labels: '{alertname="MultidropPollsSkipped", job="m"}', value: 1 }
          - { labels: '{alertname="MultidropExtensionInTrouble", job="m"}', value: 1 }
          - { labels: '{alertname="MultidropUpdatesDropped", job="m"}', value: 1 }
