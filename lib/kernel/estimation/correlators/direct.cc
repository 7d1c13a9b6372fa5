#include "kernel/estimation/correlators/filter_bank.h"
#include "kernel/estimation/correlators/time_samples.h"

namespace gr::mimopilot::kernel {
namespace {

//! The matrix product as written in the Golay paper's (26): what its fast methods save on.
class direct_correlator : public correlator
{
public:
    direct_correlator(const layout& link, const training_model& model)
        : d_training(link.training), d_model(model), d_to_time(model.bins),
          d_samples(d_training.block_len + model.taps - 1)
    {
    }

    void correlate(std::span<const cf> received, std::span<cf> matched) override
    {
        std::ranges::fill(matched, cf());
        for (int block = 0; block < d_model.blocks; ++block) {
            d_to_time(row(received, block, d_model.bins), d_samples);
            for (int antenna = 0; antenna < d_model.antennas; ++antenna) {
                const auto sent =
                    row(d_training.blocks, antenna * d_model.blocks + block, d_training.block_len);
                for (int tap = 0; tap < d_model.taps; ++tap)
                    matched[antenna * d_model.taps + tap] +=
                        vector_math::dot(sent, {&d_samples[tap], sent.size()});
            }
        }
    }

private:
    const training_layout& d_training;
    const training_model& d_model;
    time_samples d_to_time;
    buffer<cf> d_samples;
};

} // namespace

std::unique_ptr<correlator> make_direct_correlator(const layout& link, const training_model& model)
{
    return std::make_unique<direct_correlator>(link, model);
}

} // namespace gr::mimopilot::kernel
