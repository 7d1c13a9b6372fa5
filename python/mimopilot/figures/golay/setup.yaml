name: The Golay paper, Section IX-B
link:
  tx_antennas: 8
  rx_antennas: 8
  tones: 64
  taps: 8
  cp_len: 7
  payload_bytes: 0
  training: {kind: golay_set, length: 32}
channel:
  # Each tap has 1/e of the power of the one before.
  profile: [0, -4.342945, -8.68589, -13.028834, -17.371779, -21.714724, -26.057669, -30.400614]
sweep:
  channel.snr_db: [-10, -5, 0, 5, 10, 15, 20, 25, 30, 35, 40]
frames: 2000
