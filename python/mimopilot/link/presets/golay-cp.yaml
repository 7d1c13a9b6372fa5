# 2x2 with a Golay preamble and postamble, and cyclic prefixes
link:
  tx_antennas: 2
  rx_antennas: 2
  guard: cp
  training: {kind: golay_set}
