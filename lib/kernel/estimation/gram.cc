#include "kernel/estimation/gram.h"

#include <map>

namespace gr::mimopilot::kernel {

gram::gram(const training_model& model)
    : antennas(model.antennas), taps(model.taps), bins(model.bins), d_energies(antennas)
{
    // Entries this far below the diagonal are the rounding of the training's samples.
    const float negligible = 2e-6f * model.energy();
    fft inverse(bins, direction::inverse);
    std::vector<int> group_of(antennas);
    std::iota(group_of.begin(), group_of.end(), 0);

    for (int first = 0; first < antennas; ++first)
        for (int second = 0; second < antennas; ++second) {
            block pair{first, second, model.cross_spectrum(first, second), buffer<cf>(bins)};
            inverse(pair.spectrum.data(), pair.lags.data());
            bool coupled = false;
            for (int lag = 1 - taps; lag < taps; ++lag)
                if (first != second || lag != 0)
                    coupled |= std::abs(pair.lags[(lag + bins) % bins]) > negligible;
            d_diagonal &= !coupled;
            if (first == second)
                d_energies[first] = pair.lags[0].real();
            else if (coupled)
                std::ranges::replace(group_of, int(group_of[second]), int(group_of[first]));
            if (coupled || first == second)
                d_blocks.push_back(std::move(pair));
        }

    std::map<int, std::vector<int>> members;
    for (int antenna = 0; antenna < antennas; ++antenna)
        members[group_of[antenna]].push_back(antenna);
    for (auto& [label, group] : members)
        d_groups.push_back(std::move(group));
}

} // namespace gr::mimopilot::kernel
