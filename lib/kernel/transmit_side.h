#pragma once

#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot::kernel {

//! Throws std::invalid_argument if the link has no such user.
int antennas_of(const layout& link, int user);

//! Throws std::invalid_argument unless an argument has the size that the link gives it.
void require_size(const char* name, std::size_t size, std::size_t expected);

//! [user's antenna, block, block_len]: unitary transforms of the training blocks.
buffer<cf> training_spectra(const layout& link, int user);

} // namespace gr::mimopilot::kernel
