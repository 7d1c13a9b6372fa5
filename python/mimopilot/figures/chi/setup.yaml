name: Chi, Section VI
preset: uplink
link:
  tones: 64
  taps: 16
  pilots: 0
  payload_bytes: 55  # fills eight coded symbols
  estimator: ls
  detector: lmmse
  training: {kind: lambda_shift, symbols: 2}
channel:
  profile: exponential
  rx_linewidth_share: 0.5
