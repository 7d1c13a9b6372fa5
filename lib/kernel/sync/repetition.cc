#include "kernel/sync/repetition.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/sync/repetition.cc"
#include <hwy/foreach_target.h>

#include "kernel/complex_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE {

namespace {

using namespace lanes;
constexpr int slice = 16;
constexpr hn::CappedTag<float, slice> d;

struct slice_sums {
    cf correlation;
    float energy;
    float raw_energy;
};

HWY_INLINE slice_sums sum_slice(const cf* first, const cf* second)
{
    auto first_sum = broadcast(d, {}), second_sum = first_sum, product = first_sum;
    auto power = hn::Zero(d);
    for (std::size_t i = 0; i < slice; i += hn::Lanes(d)) {
        const auto a = load(d, first + i), b = load(d, second + i);
        first_sum = add(first_sum, a);
        second_sum = add(second_sum, b);
        product = conj_mul_add(a, b, product);
        power = power_add(a, power_add(b, power));
    }
    const cf a = total(d, first_sum), b = total(d, second_sum);
    const float raw = hn::GetLane(hn::SumOfLanes(d, power)) / 2;
    return {total(d, product) - std::conj(a) * b / float(slice),
            raw - (power_of(a) + power_of(b)) / (2 * slice), raw};
}

//! Of a constant input only rounding is left, and that repeats exactly.
HWY_INLINE repetition unless_constant(const slice_sums& sums, double scale)
{
    if (sums.energy <= 1e-6f * sums.raw_energy)
        return {};
    return {cd(sums.correlation) * scale, sums.energy * scale};
}

//! For samples that are not finite, or whose squares a float cannot hold.
HWY_NOINLINE repetition sum_rescaled(const cf* first, const cf* second)
{
    cf both[2 * slice];
    constexpr float any = std::numeric_limits<float>::max();
    vector_math::copy_clean({first, slice}, 1, any, {both, slice});
    vector_math::copy_clean({second, slice}, 1, any, {both + slice, slice});
    float peak = 0;
    for (const cf x : both)
        peak = std::max({peak, std::abs(x.real()), std::abs(x.imag())});
    if (peak == 0)
        return {};
    for (cf& x : both)
        x /= peak;
    return unless_constant(sum_slice(both, both + slice), double(peak) * peak);
}

} // namespace

void add_blocks(const cf* x, repetition_window window, std::span<repetition> blocks)
{
    for (auto& block : blocks)
        for (const cf* end = x + window.pairs; x < end; x += slice) {
            const auto sums = sum_slice(x, x + window.period);
            const bool fits = sums.raw_energy > 1e-24f && sums.raw_energy < 1e30f;
            block += fits ? unless_constant(sums, 1) : sum_rescaled(x, x + window.period);
        }
}

} // namespace gr::mimopilot::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel {

HWY_EXPORT(add_blocks);

void add_block_repetitions(const cf* x, repetition_window window, std::span<repetition> blocks)
{
    HWY_DYNAMIC_DISPATCH(add_blocks)(x, window, blocks);
}

repetition measure_repetition(const cf* x, repetition_window window)
{
    using namespace vector_math;
    const in first(x, window.pairs), second(x + window.period, window.pairs);
    const cd a = sum(first), b = sum(second);
    const double pairs = window.pairs;
    return {cd(dot(first, second)) - std::conj(a) * b / pairs,
            (double(energy(first)) + energy(second) - (power_of(a) + power_of(b)) / pairs) / 2};
}

} // namespace gr::mimopilot::kernel
#endif
