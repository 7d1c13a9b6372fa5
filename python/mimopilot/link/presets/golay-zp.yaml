# 2x2 with a Golay preamble and postamble, and zero padding
link:
  tx_antennas: 2
  rx_antennas: 2
  guard: zp
  training: {kind: golay_set}
