#include "kernel/estimation/correlator.h"

#include "kernel/estimation/correlators/filter_bank.h"

namespace gr::mimopilot::kernel {
namespace {

//! For any training: a product on each bin, then one inverse transform for each antenna.
class general_correlator : public correlator
{
public:
    explicit general_correlator(const training_model& model)
        : d_model(model), d_inverse(model.bins, direction::inverse, {.count = model.antennas}),
          d_products(model.antennas * model.bins), d_lags(d_products)
    {
        for (int antenna = 0; antenna < model.antennas; ++antenna)
            for (int block = 0; block < model.blocks; ++block)
                for (const cf bin : model.spectrum(antenna, block))
                    d_filters.push_back(std::conj(bin));
    }

    void correlate(std::span<const cf> received, std::span<cf> matched) override
    {
        const int blocks = d_model.blocks, bins = d_model.bins;
        std::ranges::fill(d_products, cf());
        for (int antenna = 0; antenna < d_model.antennas; ++antenna)
            for (int block = 0; block < blocks; ++block)
                vector_math::add_product(row(d_filters, antenna * blocks + block, bins),
                                         row(received, block, bins),
                                         row(d_products, antenna, bins));
        d_inverse(d_products.data(), d_lags.data());
        for (int antenna = 0; antenna < d_model.antennas; ++antenna)
            std::copy_n(&d_lags[antenna * bins], d_model.taps, &matched[antenna * d_model.taps]);
    }

private:
    const training_model& d_model;
    fft d_inverse;
    buffer<cf> d_filters, d_products, d_lags;
};

std::unique_ptr<filter_bank> make_bank(const correlator_plan& plan, const training_model& model)
{
    if (plan.kind == correlator_kind::one_fft)
        return make_one_fft_bank(plan, model.bins);
    if (plan.kind == correlator_kind::alamouti)
        return make_alamouti_bank(plan, model.bins);
    return make_golay_bank(plan, model.bins, std::ranges::max(plan.delays) + model.taps);
}

} // namespace

std::unique_ptr<correlator> make_correlator(const layout& link, const training_model& model)
{
    if (!link.correlator || link.correlator->kind == correlator_kind::general)
        return std::make_unique<general_correlator>(model);
    if (link.correlator->kind == correlator_kind::direct)
        return make_direct_correlator(link, model);
    return make_structured_correlator(*link.correlator, model, make_bank(*link.correlator, model));
}

} // namespace gr::mimopilot::kernel
