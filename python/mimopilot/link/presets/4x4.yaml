# Four multiplexed streams: QPSK, rate 1/2, 500 bytes
link:
  tx_antennas: 4
  rx_antennas: 4
