name: Minn and Al-Dhahir, both papers
link:
  tones: 64
  taps: 8
  rx_antennas: 2
  payload_bytes: 0
  estimator: ls
  training: {kind: minn_pn}
channel:
  snr_db: 10
  profile: exponential
  rx_linewidth_share: 1
