#include "kernel/estimation/correlators/combining.h"
#include "kernel/estimation/correlators/filter_bank.h"

namespace gr::mimopilot::kernel {
namespace {

//! Chi (17): one inverse transform gives the responses of all shifted antennas, side by side.
class one_fft_bank : public filter_bank
{
public:
    one_fft_bank(const correlator_plan& plan, int bins)
        : d_inverse(bins, direction::inverse), d_product(bins), d_lags(bins)
    {
        for (const cf bin : plan.spectra)
            d_filter.push_back(std::conj(bin));
    }

    std::span<const cf> filter(std::span<const cf> word) override
    {
        vector_math::multiply(word, d_filter, d_product);
        d_inverse(d_product.data(), d_lags.data());
        return d_lags;
    }

private:
    fft d_inverse;
    buffer<cf> d_filter, d_product, d_lags;
};

/*!
 * Alamouti's combiner on each bin, for Chi (28), (29). A Golay pair and its mate have such
 * spectra too, so this is also that paper's (44)–(47), with the sums taken before the transforms.
 */
class alamouti_bank : public filter_bank
{
public:
    alamouti_bank(const correlator_plan& plan, int bins)
        : d_inverse(bins, direction::inverse, {.count = 2}), d_planes(4 * bins),
          d_combined(2 * bins), d_lags(2 * bins)
    {
        for (int part = 0; part < 2; ++part)
            for (int bin = 0; bin < bins; ++bin) {
                d_planes[2 * part * bins + bin] = plan.spectra[part * bins + bin].real();
                d_planes[(2 * part + 1) * bins + bin] = plan.spectra[part * bins + bin].imag();
            }
    }

    std::span<const cf> filter(std::span<const cf> word) override
    {
        combining::alamouti(d_planes, word, d_combined);
        d_inverse(d_combined.data(), d_lags.data());
        return d_lags;
    }

private:
    fft d_inverse;
    buffer<float> d_planes;
    buffer<cf> d_combined, d_lags;
};

} // namespace

std::unique_ptr<filter_bank> make_one_fft_bank(const correlator_plan& plan, int bins)
{
    return std::make_unique<one_fft_bank>(plan, bins);
}

std::unique_ptr<filter_bank> make_alamouti_bank(const correlator_plan& plan, int bins)
{
    return std::make_unique<alamouti_bank>(plan, bins);
}

} // namespace gr::mimopilot::kernel
