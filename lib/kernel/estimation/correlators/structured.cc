#include "kernel/estimation/correlators/combining.h"
#include "kernel/estimation/correlators/filter_bank.h"

namespace gr::mimopilot::kernel {
namespace {

class structured_correlator : public correlator
{
public:
    structured_correlator(const correlator_plan& plan, const training_model& model,
                          std::unique_ptr<filter_bank> bank)
        : d_plan(plan), d_taps(model.taps), d_words(model.blocks / plan.parts),
          d_bank(std::move(bank)), d_antennas(plan.code.size() / d_words),
          d_word(std::size_t(plan.parts) * model.bins)
    {
        for (const cf entry : plan.code) {
            d_weights.push_back(std::conj(entry));
            d_real_weights.push_back(entry.real());
            d_is_real &= entry.imag() == 0;
        }
        for (int antenna = 0; antenna < model.antennas; ++antenna)
            d_antennas[plan.columns[antenna]].push_back(antenna);
    }

    void correlate(std::span<const cf> received, std::span<cf> matched) override
    {
        for (std::size_t column = 0; column < d_antennas.size(); ++column) {
            const auto lags = d_bank->filter(decoded(received, column));
            const std::size_t root_lags = d_plan.parts == 1 ? lags.size() : lags.size() / 2;
            for (const int antenna : d_antennas[column])
                cut(row(lags, d_plan.roots[antenna], root_lags), antenna,
                    row(matched, antenna, d_taps));
        }
    }

private:
    std::span<const cf> decoded(std::span<const cf> received, std::size_t column)
    {
        if (d_words == 1 && d_weights[column] == cf(1))
            return received;
        if (d_is_real)
            combining::real_weighted_sum(received, row(d_real_weights, column, d_words), d_word);
        else
            vector_math::combine_rows(received, row(d_weights, column, d_words), d_word);
        return d_word;
    }

    void cut(std::span<const cf> lags, int antenna, std::span<cf> window) const
    {
        const std::size_t first = d_plan.delays[antenna];
        const std::size_t unwrapped = std::min(window.size(), lags.size() - first);
        const cf gain = std::conj(d_plan.gains[antenna]);
        vector_math::scale(lags.subspan(first, unwrapped), gain, window);
        if (unwrapped < window.size())
            vector_math::scale(lags.first(window.size() - unwrapped), gain,
                               window.subspan(unwrapped));
    }

    const correlator_plan& d_plan;
    const int d_taps, d_words;
    std::unique_ptr<filter_bank> d_bank;
    std::vector<std::vector<int>> d_antennas; //!< [column]
    buffer<cf> d_word, d_weights;
    std::vector<float> d_real_weights;
    bool d_is_real = true;
};

} // namespace

std::unique_ptr<correlator> make_structured_correlator(const correlator_plan& plan,
                                                       const training_model& model,
                                                       std::unique_ptr<filter_bank> bank)
{
    return std::make_unique<structured_correlator>(plan, model, std::move(bank));
}

} // namespace gr::mimopilot::kernel
