#include "kernel/sync/repetition_table.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/sync/repetition_table.cc"
#include <hwy/foreach_target.h>

#include "kernel/complex_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE {
namespace {

using namespace lanes;
using columns = repetition_table::columns;
constexpr wide d;
constexpr int group = hn::MaxLanes(d);
using vec = hn::Vec<wide>;

struct block_sums {
    complex<vec> first, second, product;
    vec power;
};

template <class Read>
HWY_INLINE block_sums sum_block(const cf* x, repetition_window block, Read&& read)
{
    auto a = read(x), b = read(x + block.period);
    block_sums sums{a, b, conj_mul(a, b), power_add(a, power(b))};
    for (int i = group; i < block.pairs; i += group) {
        auto a = read(x + i), b = read(x + i + block.period);
        // Products join the sums last, so that none of them waits for the round before.
        sums = {add(sums.first, a), add(sums.second, b), add(sums.product, conj_mul(a, b)),
                hn::Add(sums.power, power_add(a, power(b)))};
    }
    return sums;
}

//! Joins two vectors of partial sums into one that holds those of `Blocks` blocks.
template <int Blocks>
HWY_INLINE vec fold(vec low, vec high)
{
#if HWY_TARGET == HWY_AVX2
    // Each half of the vectors is folded by itself, and only the last fold crosses them.
    if constexpr (Blocks == group)
        return hn::Add(hn::ConcatLowerLower(d, high, low), hn::ConcatUpperUpper(d, high, low));
    const auto [even, odd] = split_each_half(low.raw, high.raw);
    return hn::Add(even, odd);
#elif HWY_TARGET == HWY_SCALAR
    return hn::Add(low, high);
#else
    return hn::Add(hn::ConcatEven(d, high, low), hn::ConcatOdd(d, high, low));
#endif
}

template <int Blocks>
HWY_INLINE complex<vec> fold(const complex<vec>& low, const complex<vec>& high)
{
    return {fold<Blocks>(low.re, high.re), fold<Blocks>(low.im, high.im)};
}

//! A tree of folds leaves each block's totals in a lane, for far less than one reduction each.
template <int Blocks>
HWY_INLINE block_sums sum_blocks(const cf* x, repetition_window block, std::ptrdiff_t count)
{
    if (count <= 0)
        return {broadcast(d, {}), broadcast(d, {}), broadcast(d, {}), hn::Zero(d)};
    if constexpr (Blocks == 1) {
        return sum_block(x, block, [](const cf* at) HWY_ATTR { return load_unordered(d, at); });
    } else {
        constexpr int half = Blocks / 2;
        auto low = sum_blocks<half>(x, block, count);
        auto high = sum_blocks<half>(x + half * block.pairs, block, count - half);
        return {fold<Blocks>(low.first, high.first), fold<Blocks>(low.second, high.second),
                fold<Blocks>(low.product, high.product), fold<Blocks>(low.power, high.power)};
    }
}

//! Stores the repetitions of a vector of blocks from their totals.
struct centred_blocks {
    HWY_INLINE centred_blocks(const block_sums& sums, int pairs)
    {
        const vec share = hn::Set(d, 1.0f / pairs), half = hn::Set(d, 0.5f);
        auto means = conj_mul(sums.first, sums.second);
        const vec varying =
            hn::NegMulAdd(power_add(sums.first, power(sums.second)), share, sums.power);
        // Of a constant input only rounding is left, and that repeats exactly.
        const auto varies = hn::Gt(varying, hn::Mul(sums.power, hn::Set(d, 2e-6f)));
        const auto put = [&](vec value, float* to)
                             HWY_ATTR { hn::Store(hn::IfThenElseZero(varies, value), d, to); };
        put(hn::NegMulAdd(means.re, share, sums.product.re), real);
        put(hn::NegMulAdd(means.im, share, sums.product.im), imaginary);
        put(hn::Mul(varying, half), energy);
    }

    alignas(64) float real[group], imaginary[group], energy[group];
};

//! For a block whose samples are not finite, or whose squares a float cannot hold.
HWY_NOINLINE repetition measure_rescaled(const cf* x, repetition_window block)
{
    const auto finite = [](vec part)
                            HWY_ATTR { return hn::IfThenElseZero(hn::IsFinite(part), part); };
    vec peaks = hn::Zero(d);
    for (const cf* start : {x, x + block.period})
        for (int i = 0; i < 2 * block.pairs; i += group) {
            const vec part = hn::LoadU(d, reinterpret_cast<const float*>(start) + i);
            peaks = hn::Max(peaks, hn::Abs(finite(part)));
        }
    const float peak = hn::GetLane(hn::MaxOfLanes(d, peaks));
    if (peak == 0)
        return {};
    const float gain = std::ldexp(1.0f, std::clamp(-std::ilogb(peak), -126, 126));
    auto sums = sum_block(x, block, [&](const cf* at) HWY_ATTR {
        const auto raw = load(d, at);
        return scaled(complex<vec>{finite(raw.re), finite(raw.im)}, hn::Set(d, gain));
    });
    sums = {broadcast(d, total(d, sums.first)), broadcast(d, total(d, sums.second)),
            broadcast(d, total(d, sums.product)), hn::SumOfLanes(d, sums.power)};
    const centred_blocks result(sums, block.pairs);
    return repetition{cd(result.real[0], result.imaginary[0]), result.energy[0]} *
           (1 / (double(gain) * gain));
}

} // namespace

void measure_blocks(const cf* x, repetition_window block, std::ptrdiff_t count, columns& table,
                    std::size_t first)
{
    for (; count > 0; count -= group, first += group, x += group * block.pairs) {
        auto sums = sum_blocks<group>(x, block, count);
        const centred_blocks result(sums, block.pairs);
        std::copy_n(result.real, group, table.real.data() + first);
        std::copy_n(result.imaginary, group, table.imaginary.data() + first);
        std::copy_n(result.energy, group, table.energy.data() + first);

        const auto fits =
            hn::And(hn::Gt(sums.power, hn::Set(d, 1e-24f)), hn::Lt(sums.power, hn::Set(d, 1e30f)));
        auto unfit = hn::AndNot(fits, hn::FirstN(d, std::min<std::ptrdiff_t>(count, group)));
        for (int lane; (lane = hn::FindFirstTrue(d, unfit)) >= 0;) {
            const auto redone = measure_rescaled(x + lane * block.pairs, block);
            table.real[first + lane] = redone.correlation.real();
            table.imaginary[first + lane] = redone.correlation.imag();
            table.energy[first + lane] = redone.energy;
            unfit = hn::AndNot(hn::FirstN(d, lane + 1), unfit);
        }
    }
}

void score_windows(std::span<const columns> antennas, int blocks_per_window,
                   std::span<double> scores)
{
    constexpr hn::CappedTag<double, 8> precise;
    const auto tiny = hn::Set(precise, 1e-150), share = hn::Set(precise, 1.0 / antennas.size());
    for (std::size_t i = 0; i < scores.size(); i += hn::Lanes(precise)) {
        // Summed afresh: a running sum would keep the rounding of a loud stretch for ever.
        const auto window = [&](const buffer<double>& column) HWY_ATTR {
            auto sum = hn::Zero(precise);
            for (int block = 0; block < blocks_per_window; ++block)
                sum = hn::Add(sum, hn::LoadU(precise, column.data() + i + block));
            return sum;
        };
        auto summed = broadcast(precise, {}), averaged = summed;
        auto energy = tiny;
        for (const auto& antenna : antennas) {
            const complex<decltype(energy)> own{window(antenna.real), window(antenna.imaginary)};
            const auto own_energy = window(antenna.energy);
            summed = add(summed, own);
            energy = hn::Add(energy, own_energy);
            averaged = add(averaged, scaled(own, hn::Div(share, hn::Add(own_energy, tiny))));
        }
        auto score = power(averaged);
        if (antennas.size() > 1)
            score = hn::Max(score, hn::Div(power(summed), hn::Mul(energy, energy)));
        hn::StoreU(score, precise, &scores[i]);
    }
}

} // namespace gr::mimopilot::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel {

HWY_EXPORT(measure_blocks);
HWY_EXPORT(score_windows);

repetition_table::repetition_table(int antennas, repetition_window block, int blocks_per_window,
                                   int capacity)
    : d_block(block), d_blocks_per_window(blocks_per_window), d_scores(capacity)
{
    const buffer<double> column(capacity);
    d_antennas.resize(antennas, {column, column, column});
}

void repetition_table::measure(int antenna, const cf* x, std::size_t first, std::size_t count)
{
    HWY_DYNAMIC_DISPATCH(measure_blocks)(x, d_block, count, d_antennas[antenna], first);
}

void repetition_table::keep(std::size_t first, std::size_t count)
{
    for (auto& antenna : d_antennas)
        for (auto* column : {&antenna.real, &antenna.imaginary, &antenna.energy})
            std::memmove(column->data(), column->data() + first, count * sizeof(double));
}

repetition repetition_table::window(int antenna, std::size_t first) const
{
    const auto& own = d_antennas[antenna];
    repetition sum;
    for (std::size_t i = first; i < first + d_blocks_per_window; ++i)
        sum += {{own.real[i], own.imaginary[i]}, own.energy[i]};
    return sum;
}

const double* repetition_table::scores(std::size_t count)
{
    HWY_DYNAMIC_DISPATCH(score_windows)(d_antennas, d_blocks_per_window, {d_scores.data(), count});
    return d_scores.data();
}

} // namespace gr::mimopilot::kernel
#endif
