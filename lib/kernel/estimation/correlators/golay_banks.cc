#include "kernel/estimation/correlators/combining.h"
#include "kernel/estimation/correlators/filter_bank.h"
#include "kernel/estimation/correlators/time_samples.h"

#include <array>

namespace gr::mimopilot::kernel {
namespace {

using combining::lattice_stage;
using combining::rails;
using stages = std::vector<lattice_stage>;

//! The fast Golay correlator, (48): it convolves with a and b.
stages convolving(const correlator_plan& plan)
{
    stages all;
    for (std::size_t m = 0; m < plan.stage_delays.size(); ++m)
        all.push_back({plan.stage_delays[m], 0, plan.stage_weights[m]});
    return all;
}

//! The efficient Golay correlator: it correlates with a and b.
stages correlating(const correlator_plan& plan)
{
    stages all;
    for (std::size_t m = 0; m < plan.stage_delays.size(); ++m)
        all.push_back({0, plan.stage_delays[m], std::conj(plan.stage_weights[m])});
    return all;
}

/*!
 * The roots a, b̃ and b, −ã need the first block correlated with a and b, and the second
 * convolved with them. The paper's methods differ in how they filter with both at once.
 */
class golay_bank : public filter_bank
{
public:
    golay_bank(const correlator_plan& plan, int bins, int lags)
        : d_first(correlating(plan)), d_second(convolving(plan)), d_lag_count(lags),
          d_length(lags + (1 << d_first.size()) - 1), d_to_time(bins), d_lags(2 * lags)
    {
        for (auto& rail : d_rails)
            rail.resize(d_length);
    }

    std::span<const cf> filter(std::span<const cf> word) override
    {
        const std::size_t bins = word.size() / 2, lags = d_lag_count;
        d_to_time(word.first(bins), d_rails[0]);
        const auto [with_a, with_b] = filter_first();
        std::copy_n(with_a, lags, d_lags.begin());
        std::copy_n(with_b, lags, d_lags.begin() + lags);

        d_to_time(word.last(bins), d_rails[0]);
        const auto [through_a, through_b] = run(d_second);
        vector_math::add_scaled({through_b, lags}, 1, row(d_lags, 0, lags));
        vector_math::add_scaled({through_a, lags}, -1, row(d_lags, 1, lags));
        return d_lags;
    }

protected:
    using outputs = std::array<cf*, 2>;

    virtual outputs filter_first() { return run(d_first); }

    //! Figures 6 and 8: log₂N stages on the samples in the first rail.
    virtual outputs run(std::span<const lattice_stage> all)
    {
        const rails out = combining::lattice(all, both_rails());
        return {out.upper, out.lower};
    }

    rails both_rails()
    {
        std::ranges::copy(d_rails[0], d_rails[1].begin());
        return {d_rails[0].data(), d_rails[1].data(), d_length};
    }

    stages d_first, d_second;
    const int d_lag_count, d_length;
    std::array<buffer<cf>, 2> d_rails;

private:
    time_samples d_to_time;
    buffer<cf> d_lags;
};

//! Figure 7: the first block goes backwards through the fast correlator, between two LIFOs.
class fgc_only_bank : public golay_bank
{
public:
    fgc_only_bank(const correlator_plan& plan, int bins, int lags) : golay_bank(plan, bins, lags)
    {
        for (auto& stage : d_first)
            std::swap(stage.upper_skip, stage.lower_skip);
    }

private:
    outputs filter_first() override
    {
        std::ranges::reverse(d_rails[0]);
        const outputs backwards = run(d_first);
        for (cf* lags : backwards)
            std::reverse(lags, lags + d_lag_count);
        return backwards;
    }
};

/*!
 * (38): the recursion undone from its last stage, so that the rails halve at every step. That
 * gives only one sequence's output, but a and b share the first step's sums (39).
 */
class recursion_bank : public golay_bank
{
public:
    recursion_bank(const correlator_plan& plan, int bins, int lags)
        : golay_bank(plan, bins, lags), d_upper(d_length), d_lower(d_length)
    {
        std::ranges::reverse(d_first);
        std::ranges::reverse(d_second);
    }

private:
    outputs run(std::span<const lattice_stage> all) override
    {
        const std::size_t shared = all.empty() ? 0 : 1;
        const rails of_a = combining::lattice(all.first(shared), both_rails());
        const rails of_b{d_upper.data(), d_lower.data(), of_a.length};
        std::copy_n(of_a.lower, of_a.length, of_b.upper);
        std::copy_n(of_a.upper, of_a.length, of_b.lower);
        const auto rest = all.subspan(shared);
        return {combining::lattice(rest, of_a).upper, combining::lattice(rest, of_b).upper};
    }

    buffer<cf> d_upper, d_lower;
};

} // namespace

std::unique_ptr<filter_bank> make_golay_bank(const correlator_plan& plan, int bins, int lags)
{
    if (plan.kind == correlator_kind::golay_recursion)
        return std::make_unique<recursion_bank>(plan, bins, lags);
    if (plan.kind == correlator_kind::golay_fgc)
        return std::make_unique<fgc_only_bank>(plan, bins, lags);
    return std::make_unique<golay_bank>(plan, bins, lags);
}

} // namespace gr::mimopilot::kernel
