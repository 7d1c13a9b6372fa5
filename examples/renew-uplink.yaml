# Two single-antenna users of the RENEW testbed, who send 802.11's long training field in turn.
#   mimopilot analyze mimo_60_145_try_2.mat --setup examples/renew-uplink.yaml
name: RENEW two-user uplink
preset: wifi-ltf  # custom training, and preamble: false
link:
  tx_antennas: [1, 1]
  sample_rate: 5 MS/s
