#include "trellis.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/coding/trellis.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Metrics are costs, 16 to an LLR step, and are taken relative to state 0 after each leap. Two
// states then differ by at most 11 LLRs and a leap adds 4 more, so 16 bits hold any input.
HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::trellis::HWY_NAMESPACE {

constexpr int half_step = 1 << (leap_bits - 1);
constexpr int butterflies = code_states / 2;

//! What one LLR adds to the branch from state i to state 2i. The other three follow by sign.
template <int Output>
alignas(16) constexpr auto weights = [] {
    std::array<std::int16_t, butterflies> table{};
    for (int state = 0; state < butterflies; ++state)
        table[state] = code_output(2 * state, Output) ? half_step : -half_step;
    return table;
}();

alignas(16) constexpr auto fresh_tags = [] {
    std::array<std::int16_t, code_states> table{};
    for (int state = 0; state < code_states; ++state)
        table[state] = state >> (tail_bits - leap_bits);
    return table;
}();

#if (HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR) || HWY_TARGET == HWY_NEON

// Each 128 bits of a vector belong to one window, so no shuffle crosses them.
namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<std::int16_t, windows * lanes> d;
using vec = hn::Vec<decltype(d)>;
constexpr int rows = code_states / lanes;

HWY_INLINE vec spread(vec values, int lane)
{
    return hn::TableLookupBytes(values, hn::Set(d, 0x0100 + 0x0202 * lane));
}

//! One step of the trellis. Returns one of its branch costs.
HWY_INLINE vec advance(vec (&metrics)[rows], vec llrs, int step)
{
    const vec first = hn::Mul(spread(llrs, 2 * step), hn::LoadDup128(d, weights<0>.data()));
    const vec second = hn::Mul(spread(llrs, 2 * step + 1), hn::LoadDup128(d, weights<1>.data()));
    // From row to row, these generators change only the first output, and only at row 2.
    const vec costs[] = {hn::Add(second, first), hn::Sub(second, first)};
    vec next[rows];
    for (int row = 0; row < rows / 2; ++row) {
        const vec low = metrics[row], high = metrics[row + rows / 2], cost = costs[row / 2];
        const vec zero = hn::Min(hn::Add(low, cost), hn::Sub(high, cost));
        const vec one = hn::Min(hn::Sub(low, cost), hn::Add(high, cost));
        next[2 * row] = hn::InterleaveLower(d, zero, one);
        next[2 * row + 1] = hn::InterleaveUpper(d, zero, one);
    }
    for (int row = 0; row < rows; ++row)
        metrics[row] = next[row];
    return costs[0];
}

HWY_INLINE vec join_tags(const vec* tags)
{
    return hn::Or(
        hn::Or(tags[0], hn::ShiftLeft<leap_bits>(tags[1])),
        hn::Or(hn::ShiftLeft<2 * leap_bits>(tags[2]), hn::ShiftLeft<3 * leap_bits>(tags[3])));
}

void search_windows(std::span<const leap_llrs> llrs, leap_tags* tags)
{
    const hn::Rebind<std::int8_t, decltype(d)> bytes;
    const hn::RebindToUnsigned<decltype(d)> words;
    const vec mask = hn::Set(d, tag_mask);
    for (std::size_t window = 0; window < windows; window += hn::Lanes(d) / lanes) {
        vec metrics[rows];
        for (vec& metric : metrics)
            metric = hn::Zero(d);
        for (std::size_t leap = 0; leap < llrs.size(); ++leap) {
            const vec values = hn::PromoteTo(d, hn::LoadU(bytes, llrs[leap].values[window]));
            for (int row = 0; row < rows; ++row)
                metrics[row] = hn::Or(hn::AndNot(mask, metrics[row]),
                                      hn::LoadDup128(d, &fresh_tags[row * lanes]));
            // Costs are multiples of half a step, and all paths gain the same odd half or none.
            vec odd_half = hn::Zero(d);
#pragma GCC unroll 4
            for (int step = 0; step < leap_bits; ++step)
                odd_half = hn::Xor(odd_half, advance(metrics, values, step));
            const vec base =
                hn::Or(hn::AndNot(mask, spread(metrics[0], 0)), hn::And(mask, odd_half));
            vec survivors[rows];
            for (int row = 0; row < rows; ++row) {
                metrics[row] = hn::Sub(metrics[row], base);
                survivors[row] = hn::And(metrics[row], mask);
            }
            for (int half = 0; half < 2; ++half)
                hn::StoreU(hn::BitCast(words, join_tags(survivors + half * rows / 2)), words,
                           tags[leap].words[half][window]);
        }
    }
}

#else

using metric_array = std::array<std::int16_t, code_states>;

HWY_INLINE metric_array advance(const metric_array& metrics, int first, int second)
{
    metric_array next;
    for (int state = 0; state < butterflies; ++state) {
        const std::int16_t cost = first * weights<0>[state] + second * weights<1>[state];
        const std::int16_t low = metrics[state], high = metrics[state + butterflies];
        next[2 * state] = std::min<std::int16_t>(low + cost, high - cost);
        next[2 * state + 1] = std::min<std::int16_t>(low - cost, high + cost);
    }
    return next;
}

void search_windows(std::span<const leap_llrs> llrs, leap_tags* tags)
{
    for (int window = 0; window < windows; ++window) {
        metric_array metrics{};
        for (std::size_t leap = 0; leap < llrs.size(); ++leap) {
            const std::int8_t* values = llrs[leap].values[window];
            for (int state = 0; state < code_states; ++state)
                metrics[state] = (metrics[state] & ~tag_mask) | fresh_tags[state];
            for (int step = 0; step < leap_bits; ++step)
                metrics = advance(metrics, values[2 * step], values[2 * step + 1]);
            const int odd_half =
                (std::accumulate(values, values + 2 * leap_bits, 0) & 1) * half_step;
            const std::int16_t base = (metrics[0] & ~tag_mask) | odd_half;
            for (auto& metric : metrics)
                metric -= base;
            for (int half = 0; half < 2; ++half) {
                std::uint16_t words[lanes] = {};
                for (int row = 0; row < 4; ++row)
                    for (int lane = 0; lane < lanes; ++lane)
                        words[lane] |= (metrics[(4 * half + row) * lanes + lane] & tag_mask)
                                       << leap_bits * row;
                std::ranges::copy(words, tags[leap].words[half][window]);
            }
        }
    }
}

#endif

} // namespace gr::mimopilot::kernel::trellis::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel::trellis {

HWY_EXPORT(search_windows);

void search(std::span<const leap_llrs> llrs, leap_tags* tags)
{
    HWY_DYNAMIC_DISPATCH(search_windows)(llrs, tags);
}

} // namespace gr::mimopilot::kernel::trellis
#endif
