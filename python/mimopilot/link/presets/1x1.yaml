# One antenna at each end: QPSK, rate 1/2, 500 bytes
link:
  tx_antennas: 1
  rx_antennas: 1
