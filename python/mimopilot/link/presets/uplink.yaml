# Two users of two Alamouti antennas each, to two receive antennas
link:
  tx_antennas: [2, 2]
  rx_antennas: 2
  space_time: alamouti
