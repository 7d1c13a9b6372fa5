#include "transmit_side.h"

#include <gnuradio/mimopilot/kernel/fft.h>

#include <cmath>
#include <stdexcept>
#include <string>

namespace gr::mimopilot::kernel {

int antennas_of(const layout& link, int user)
{
    if (user < 0 || user >= link.users())
        throw std::invalid_argument("user: this link has no user " + std::to_string(user) +
                                    "; use " + (link.users() > 1 ? "0 to " : "") +
                                    std::to_string(link.users() - 1) +
                                    ", or give tx_antennas a list with one number for each user");
    return link.user_antennas[user];
}

void require_size(const char* name, std::size_t size, std::size_t expected)
{
    if (size != expected)
        throw std::invalid_argument(std::string(name) + ": got " + std::to_string(size) +
                                    " items; pass " + std::to_string(expected) + " on this link");
}

buffer<cf> training_spectra(const layout& link, int user)
{
    const auto& training = link.training;
    const int blocks = antennas_of(link, user) * training.count();
    const std::size_t first = std::size_t(link.first_antenna(user)) * training.count();
    buffer<cf> spectra(std::size_t(blocks) * training.block_len);
    fft transform(training.block_len, direction::forward, {.count = blocks});
    transform(training.blocks.data() + first * training.block_len, spectra.data());
    for (cf& value : spectra)
        value /= std::sqrt(float(training.block_len));
    return spectra;
}

} // namespace gr::mimopilot::kernel
