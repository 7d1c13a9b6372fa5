# Two multiplexed streams: QPSK, rate 1/2, 500 bytes
link:
  tx_antennas: 2
  rx_antennas: 2
