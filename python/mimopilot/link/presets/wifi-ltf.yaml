# Sounding only, on the long training field of 802.11a/g/n
link:
  payload_bytes: 0
  preamble: false
  sample_rate: 20 MHz
  training:
    kind: custom
    repeats: 2
    guard_len: 32
    # Subcarriers -26 to -1, then 1 to 26
    tones: [1, 1, -1, -1, 1, 1, -1, 1, -1, 1, 1, 1, 1, 1, 1, -1, -1, 1, 1, -1, 1, -1, 1, 1, 1, 1,
            1, -1, -1, 1, 1, -1, 1, -1, 1, -1, -1, -1, -1, -1, 1, 1, -1, -1, 1, -1, 1, -1, 1, 1, 1, 1]
