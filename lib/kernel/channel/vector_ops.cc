#include "vector_ops.h"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/channel/vector_ops.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::simulation::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, 16> floats;
constexpr hn::RebindToUnsigned<decltype(floats)> words;
constexpr hn::RebindToSigned<decltype(floats)> integers;
using float_vector = hn::Vec<decltype(floats)>;
using word_vector = hn::Vec<decltype(words)>;

// These three are exact, so the compiler may vectorise them as it likes.
void split(const cf* in, planes out, int count)
{
    const auto* values = reinterpret_cast<const float*>(in);
    for (int n = 0; n < count; ++n) {
        out.re[n] = values[2 * n];
        out.im[n] = values[2 * n + 1];
    }
}

void merge(planes in, cf* out, int count)
{
    auto* values = reinterpret_cast<float*>(out);
    for (int n = 0; n < count; ++n) {
        values[2 * n] = in.re[n];
        values[2 * n + 1] = in.im[n];
    }
}

void add(planes from, planes to, int count)
{
    for (int n = 0; n < count; ++n)
        to.re[n] += from.re[n];
    for (int n = 0; n < count; ++n)
        to.im[n] += from.im[n];
}

template <bool weighted>
HWY_INLINE void convolve(planes in, std::span<const cf> taps, int first, planes sum, int count)
{
    for (int n = 0; n < count; n += hn::Lanes(floats)) {
        // Four sums, so that no product waits for the one before.
        auto rr = hn::Zero(floats), ii = rr, ri = rr, ir = rr;
        planes x = in + n;
        for (const cf& tap : taps) {
            const auto x_re = hn::LoadU(floats, x.re--), x_im = hn::LoadU(floats, x.im--);
            const auto h_re = hn::Set(floats, tap.real()), h_im = hn::Set(floats, tap.imag());
            rr = hn::MulAdd(x_re, h_re, rr);
            ii = hn::MulAdd(x_im, h_im, ii);
            ri = hn::MulAdd(x_re, h_im, ri);
            ir = hn::MulAdd(x_im, h_re, ir);
        }
        const auto weight =
            weighted ? hn::Set(floats, first + n) + hn::Iota(floats, 0) : hn::Set(floats, 1);
        const auto wanted = hn::FirstN(floats, std::min(count - n, 16));
        const auto re = hn::LoadU(floats, sum.re + n), im = hn::LoadU(floats, sum.im + n);
        hn::StoreU(hn::IfThenElse(wanted, hn::MulAdd(rr - ii, weight, re), re), floats, sum.re + n);
        hn::StoreU(hn::IfThenElse(wanted, hn::MulAdd(ri + ir, weight, im), im), floats, sum.im + n);
    }
}

void convolve_add(planes in, std::span<const cf> taps, planes sum, int count)
{
    convolve<false>(in, taps, 0, sum, count);
}

void convolve_add_ramp(planes in, std::span<const cf> slopes, int first, planes sum, int count)
{
    convolve<true>(in, slopes, first, sum, count);
}

void filter(planes in, std::span<const float> taps, planes out, int count)
{
    for (int n = 0; n < count; n += hn::Lanes(floats)) {
        auto re = hn::Zero(floats), im = re;
        planes x = in + n;
        for (const float tap : taps) {
            re = hn::MulAdd(hn::LoadU(floats, x.re--), hn::Set(floats, tap), re);
            im = hn::MulAdd(hn::LoadU(floats, x.im--), hn::Set(floats, tap), im);
        }
        hn::StoreU(re, floats, out.re + n);
        hn::StoreU(im, floats, out.im + n);
    }
}

void multiply(planes samples, planes factors, int count)
{
    for (int n = 0; n < count; n += hn::Lanes(floats)) {
        const auto re = hn::LoadU(floats, samples.re + n), im = hn::LoadU(floats, samples.im + n);
        const auto c = hn::LoadU(floats, factors.re + n), s = hn::LoadU(floats, factors.im + n);
        hn::StoreU(hn::NegMulAdd(im, s, re * c), floats, samples.re + n);
        hn::StoreU(hn::MulAdd(im, c, re * s), floats, samples.im + n);
    }
}

void ramp(std::uint64_t first, std::uint64_t step, std::uint32_t* turns, int count)
{
    for (int n = 0; n < count; ++n, first += step)
        turns[n] = first >> 32;
}

std::uint32_t add_walk(const float* steps, float scale, std::uint32_t* turns, int count)
{
    HWY_ALIGN std::int32_t moves[block_len];
    for (int n = 0; n < count; n += hn::Lanes(floats)) {
        const auto move = hn::LoadU(floats, steps + n) * hn::Set(floats, scale);
        const auto wrapped = (move - hn::Round(move)) * hn::Set(floats, 0x1p32f);
        hn::Store(hn::ConvertTo(integers, wrapped), integers, moves + n);
    }
    std::uint32_t walk = 0;
    for (int n = 0; n < count; ++n) {
        turns[n] += walk;
        walk += moves[n];
    }
    return walk;
}

//! Taylor's series, good to a float's precision within a quarter turn of zero.
HWY_INLINE float_vector sine(float_vector turns)
{
    const auto x = turns * hn::Set(floats, 2 * std::numbers::pi_v<float>), square = x * x;
    auto series = hn::Set(floats, -1 / 39916800.f);
    for (const float term : {1 / 362880.f, -1 / 5040.f, 1 / 120.f, -1 / 6.f, 1.f})
        series = hn::MulAdd(series, square, hn::Set(floats, term));
    return series * x;
}

HWY_INLINE float_vector to_float(word_vector value)
{
    return hn::ConvertTo(floats, hn::BitCast(integers, value));
}

HWY_INLINE void store_polar(float_vector radius, word_vector angle, planes out)
{
    const auto turns = to_float(angle) * hn::Set(floats, 0x1p-32f), size = hn::Abs(turns);
    const auto folded = hn::CopySign(hn::Min(size, hn::Set(floats, 0.5f) - size), turns);
    hn::StoreU(radius * sine(hn::Set(floats, 0.25f) - size), floats, out.re);
    hn::StoreU(radius * sine(folded), floats, out.im);
}

void phasors(const std::uint32_t* turns, planes out, int count)
{
    for (int n = 0; n < count; n += hn::Lanes(floats))
        store_polar(hn::Set(floats, 1), hn::LoadU(words, turns + n), out + n);
}

//! One step of Blackman and Vigna's xoshiro128++.
HWY_INLINE word_vector draw(word_vector& a, word_vector& b, word_vector& c, word_vector& d)
{
    const auto result = hn::RotateRight<25>(a + d) + a, shifted = hn::ShiftLeft<9>(b);
    c = c ^ a;
    d = d ^ b;
    b = b ^ c;
    a = a ^ d;
    c = c ^ shifted;
    d = hn::RotateRight<21>(d);
    return result;
}

void gaussian_block(generator_bank& state, planes out)
{
    constexpr int generators = 16;
    for (int lane = 0; lane < generators; lane += hn::Lanes(floats)) {
        auto a = hn::LoadU(words, &state[0][lane]), b = hn::LoadU(words, &state[1][lane]);
        auto c = hn::LoadU(words, &state[2][lane]), d = hn::LoadU(words, &state[3][lane]);
        for (int n = lane; n < block_len; n += generators) {
            // Box and Muller's method. The angle lends its low byte to the radius, whose 39 bits
            // reach 7.4 standard deviations.
            const auto coarse = to_float(hn::ShiftRight<1>(draw(a, b, c, d)));
            const auto angle = draw(a, b, c, d);
            const auto fine = to_float(angle & hn::Set(words, 255)) + hn::Set(floats, 0.5f);
            const auto uniform =
                hn::MulAdd(fine, hn::Set(floats, 0x1p-8f), coarse) * hn::Set(floats, 0x1p-31f);
            store_polar(hn::Sqrt(hn::Abs(hn::Log(floats, uniform))), angle, out + n);
        }
        hn::StoreU(a, words, &state[0][lane]);
        hn::StoreU(b, words, &state[1][lane]);
        hn::StoreU(c, words, &state[2][lane]);
        hn::StoreU(d, words, &state[3][lane]);
    }
}

} // namespace gr::mimopilot::kernel::simulation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel::simulation {

HWY_EXPORT(split);
HWY_EXPORT(merge);
HWY_EXPORT(add);
HWY_EXPORT(convolve_add);
HWY_EXPORT(convolve_add_ramp);
HWY_EXPORT(filter);
HWY_EXPORT(multiply);
HWY_EXPORT(ramp);
HWY_EXPORT(add_walk);
HWY_EXPORT(phasors);
HWY_EXPORT(gaussian_block);

void split(const cf* in, planes out, int count)
{
    HWY_DYNAMIC_DISPATCH(split)(in, out, count);
}

void merge(planes in, cf* out, int count)
{
    HWY_DYNAMIC_DISPATCH(merge)(in, out, count);
}

void add(planes from, planes to, int count)
{
    HWY_DYNAMIC_DISPATCH(add)(from, to, count);
}

void convolve_add(planes in, std::span<const cf> taps, planes sum, int count)
{
    HWY_DYNAMIC_DISPATCH(convolve_add)(in, taps, sum, count);
}

void convolve_add_ramp(planes in, std::span<const cf> slopes, int first, planes sum, int count)
{
    HWY_DYNAMIC_DISPATCH(convolve_add_ramp)(in, slopes, first, sum, count);
}

void filter(planes in, std::span<const float> taps, planes out, int count)
{
    HWY_DYNAMIC_DISPATCH(filter)(in, taps, out, count);
}

void multiply(planes samples, planes factors, int count)
{
    HWY_DYNAMIC_DISPATCH(multiply)(samples, factors, count);
}

void ramp(std::uint64_t first, std::uint64_t step, std::uint32_t* turns, int count)
{
    HWY_DYNAMIC_DISPATCH(ramp)(first, step, turns, count);
}

std::uint32_t add_walk(const float* steps, float scale, std::uint32_t* turns, int count)
{
    return HWY_DYNAMIC_DISPATCH(add_walk)(steps, scale, turns, count);
}

void phasors(const std::uint32_t* turns, planes out, int count)
{
    HWY_DYNAMIC_DISPATCH(phasors)(turns, out, count);
}

void gaussian_block(generator_bank& state, planes out)
{
    HWY_DYNAMIC_DISPATCH(gaussian_block)(state, out);
}

} // namespace gr::mimopilot::kernel::simulation
#endif
