#include "kernel/estimation/correlators/combining.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/estimation/correlators/combining.cc"
#include <hwy/foreach_target.h>

#include "kernel/complex_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::combining::HWY_NAMESPACE {

using namespace kernel::HWY_NAMESPACE::lanes;

void real_weighted_sum(std::span<const cf> rows, std::span<const float> weights, std::span<cf> sum)
{
    over(sum.size(), [&](auto d, std::size_t i) HWY_ATTR {
        // I and Q stay interleaved in two vectors, whose sums do not wait for each other.
        auto low = hn::Zero(d), high = low;
        for (std::size_t k = 0; k < weights.size(); ++k) {
            const auto* from = reinterpret_cast<const float*>(&rows[k * sum.size() + i]);
            low = hn::MulAdd(hn::LoadU(d, from), hn::Set(d, weights[k]), low);
            high = hn::MulAdd(hn::LoadU(d, from + hn::Lanes(d)), hn::Set(d, weights[k]), high);
        }
        auto* to = reinterpret_cast<float*>(&sum[i]);
        hn::StoreU(low, d, to);
        hn::StoreU(high, d, to + hn::Lanes(d));
    });
}

void alamouti(std::span<const float> planes, std::span<const cf> received, std::span<cf> combined)
{
    const std::size_t bins = received.size() / 2;
    over(bins, [&](auto d, std::size_t i) HWY_ATTR {
        using value = complex<hn::Vec<decltype(d)>>;
        const value x{hn::LoadU(d, &planes[i]), hn::LoadU(d, &planes[bins + i])};
        const value z{hn::LoadU(d, &planes[2 * bins + i]), hn::LoadU(d, &planes[3 * bins + i])};
        const value early = load(d, &received[i]), late = load(d, &received[bins + i]);
        store(conj_mul_add(x, early, conj_mul_add(z, late, broadcast(d, {}))), d, &combined[i]);
        store(mul_add({hn::Neg(x.re), hn::Neg(x.im)}, late, mul(z, early)), d, &combined[bins + i]);
    });
}

//! Binary sequences need no complex product, so I and Q stay interleaved.
HWY_INLINE void real_butterflies(float weight, const rails& signals)
{
    const wide d;
    float* upper = reinterpret_cast<float*>(signals.upper);
    float* lower = reinterpret_cast<float*>(signals.lower);
    const auto w = hn::Set(d, weight);
    for (int i = 0; i < 2 * signals.length; i += hn::Lanes(d)) {
        const auto p = hn::LoadU(d, upper + i), q = hn::LoadU(d, lower + i);
        hn::StoreU(hn::MulAdd(w, q, p), d, upper + i);
        hn::StoreU(hn::NegMulAdd(w, q, p), d, lower + i);
    }
}

HWY_INLINE void complex_butterflies(cf weight, const rails& signals)
{
    const wide d;
    const auto w = broadcast(d, weight);
    for (int i = 0; i < signals.length; i += hn::Lanes(d)) {
        const auto p = load(d, signals.upper + i), q = mul(w, load(d, signals.lower + i));
        store(add(p, q), d, signals.upper + i);
        store({hn::Sub(p.re, q.re), hn::Sub(p.im, q.im)}, d, signals.lower + i);
    }
}

rails lattice(std::span<const lattice_stage> stages, rails signals)
{
    for (const lattice_stage& stage : stages) {
        signals.upper += stage.upper_skip;
        signals.lower += stage.lower_skip;
        signals.length -= stage.upper_skip + stage.lower_skip;
        if (stage.weight.imag() == 0)
            real_butterflies(stage.weight.real(), signals);
        else
            complex_butterflies(stage.weight, signals);
    }
    return signals;
}

} // namespace gr::mimopilot::kernel::combining::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel::combining {

HWY_EXPORT(real_weighted_sum);
HWY_EXPORT(alamouti);
HWY_EXPORT(lattice);

void real_weighted_sum(std::span<const cf> rows, std::span<const float> weights, std::span<cf> sum)
{
    HWY_DYNAMIC_DISPATCH(real_weighted_sum)(rows, weights, sum);
}

void alamouti(std::span<const float> planes, std::span<const cf> received, std::span<cf> combined)
{
    HWY_DYNAMIC_DISPATCH(alamouti)(planes, received, combined);
}

rails lattice(std::span<const lattice_stage> stages, rails signals)
{
    return HWY_DYNAMIC_DISPATCH(lattice)(stages, signals);
}

} // namespace gr::mimopilot::kernel::combining
#endif
