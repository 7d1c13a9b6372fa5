name: Ma, Section V
preset: hopping
link:
  cp_len: 15
  tones: 64
  taps: 16
  pilots: 8
  payload_bytes: 1
  code_rate: none
  estimator: ls
  detector: zf
  training: {kind: hopping, symbols: 64, method: printed}
channel:
  profile: hiperlan2-b
sweep:
  channel.snr_db: [0, 5, 10, 15, 20, 25, 30]
