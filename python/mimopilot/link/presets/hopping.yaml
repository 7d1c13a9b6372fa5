# 2x2 with hopping nulls and pilots, and no training symbols
link:
  tx_antennas: 2
  rx_antennas: 2
  training: {kind: hopping}
