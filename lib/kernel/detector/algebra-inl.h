// Compiled once for each vector target.
#if defined(MIMOPILOT_DETECTOR_ALGEBRA) == defined(HWY_TARGET_TOGGLE)
#ifdef MIMOPILOT_DETECTOR_ALGEBRA
#undef MIMOPILOT_DETECTOR_ALGEBRA
#else
#define MIMOPILOT_DETECTOR_ALGEBRA
#endif

#include "kernel/complex_lanes-inl.h"
#include "state.h"

#include <hwy/highway.h>

#include <numbers>

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE::detection {

namespace hn = hwy::HWY_NAMESPACE;

// Each number here is a vector, with one tone in each lane.
using tone_tag = hn::CappedTag<float, detector_state::max_lanes>;
using real = hn::Vec<tone_tag>;
using mask = hn::Mask<tone_tag>;
constexpr tone_tag tones;
constexpr int lane_count = hn::MaxLanes(tones);

HWY_INLINE real all(float value)
{
    return hn::Set(tones, value);
}

using complex = lanes::complex<real>;
using lanes::conj_mul;
using lanes::conj_mul_add;
using lanes::mul_add;

HWY_INLINE complex conj(complex x)
{
    return {x.re, hn::Neg(x.im)};
}
HWY_INLINE complex operator-(complex x)
{
    return {hn::Neg(x.re), hn::Neg(x.im)};
}
HWY_INLINE complex operator+(complex x, complex y)
{
    return lanes::add(x, y);
}
HWY_INLINE complex operator*(complex x, real y)
{
    return lanes::scaled(x, y);
}
HWY_INLINE complex operator*(complex x, complex y)
{
    return lanes::mul(x, y);
}
//! The real part of conj(x)·y
HWY_INLINE real dot(complex x, complex y)
{
    return hn::MulAdd(x.re, y.re, x.im * y.im);
}
HWY_INLINE complex only(mask keep, complex x)
{
    return {hn::IfThenElseZero(keep, x.re), hn::IfThenElseZero(keep, x.im)};
}

//! The matrix [[a, b], [−b*, a*]]. Alamouti's code words and channels have this form.
struct quaternion {
    complex a, b;
};

template <typename Number>
HWY_INLINE Number zero()
{
    if constexpr (std::is_same_v<Number, complex>)
        return {all(0), all(0)};
    else
        return {zero<complex>(), zero<complex>()};
}

HWY_INLINE quaternion conj(quaternion x)
{
    return {conj(x.a), -x.b};
}
HWY_INLINE quaternion operator+(quaternion x, quaternion y)
{
    return {x.a + y.a, x.b + y.b};
}
HWY_INLINE quaternion operator*(quaternion x, real y)
{
    return {x.a * y, x.b * y};
}
HWY_INLINE quaternion mul_add(quaternion x, quaternion y, quaternion sum)
{
    return {conj_mul_add(y.b, -x.b, mul_add(x.a, y.a, sum.a)),
            conj_mul_add(y.a, x.b, mul_add(x.a, y.b, sum.b))};
}
HWY_INLINE quaternion conj_mul(quaternion x, quaternion y)
{
    return {conj_mul_add(y.b, x.b, conj_mul(x.a, y.a)),
            conj_mul_add(y.a, -x.b, conj_mul(x.a, y.b))};
}
HWY_INLINE real dot(quaternion x, quaternion y)
{
    return dot(x.a, y.a) + dot(x.b, y.b);
}

template <typename Number>
HWY_INLINE real norm(Number x)
{
    return dot(x, x);
}

//! Σ conj(x[i])·y[i]. No product waits for the sum.
template <typename Number>
HWY_INLINE Number inner(const Number* x, const Number* y, int count)
{
    Number sum = count > 0 ? conj_mul(x[0], y[0]) : zero<Number>();
    for (int i = 1; i < count; ++i)
        sum = sum + conj_mul(x[i], y[i]);
    return sum;
}

//! The real part of `inner`.
template <typename Number>
HWY_INLINE real dot(const Number* x, const Number* y, int count)
{
    real sum = count > 0 ? dot(x[0], y[0]) : all(0);
    for (int i = 1; i < count; ++i)
        sum += dot(x[i], y[i]);
    return sum;
}

//! y[i] += x[i]·factor
template <typename Number>
HWY_INLINE void add_multiple(const Number* x, Number factor, Number* y, int count)
{
    for (int i = 0; i < count; ++i)
        y[i] = mul_add(x[i], factor, y[i]);
}

HWY_INLINE complex load(const cf* values)
{
    return lanes::load(tones, values);
}

HWY_INLINE void store(complex x, cf* values)
{
    lanes::store(x, tones, values);
}

HWY_INLINE mask load(const std::uint8_t* flags)
{
    const hn::RebindToSigned<tone_tag> words;
    const auto values =
        hn::PromoteTo(words, hn::LoadU(hn::Rebind<std::uint8_t, tone_tag>(), flags));
    return hn::RebindMask(tones, values > hn::Zero(words));
}

HWY_INLINE float sum_of_lanes(real x)
{
    return hn::GetLane(hn::SumOfLanes(tones, x));
}

//! exp(j·(phase + slope·frequency)) to 10⁻⁵, as the square of the half angle's series.
HWY_INLINE complex phasor(symbol_rotation rotation, real frequency)
{
    constexpr float pi = std::numbers::pi_v<float>;
    const real turns =
        hn::MulAdd(all(rotation.slope), frequency, all(rotation.phase)) * all(0.5f / pi);
    const real x = (turns - hn::Round(turns)) * all(pi), square = x * x;
    real sin = all(1.f / 362880), cos = all(-1.f / 3628800);
    for (const float term : {-1.f / 5040, 1.f / 120, -1.f / 6, 1.f})
        sin = hn::MulAdd(sin, square, all(term));
    for (const float term : {1.f / 40320, -1.f / 720, 1.f / 24, -1.f / 2, 1.f})
        cos = hn::MulAdd(cos, square, all(term));
    sin *= x;
    return {hn::NegMulAdd(sin, sin, cos * cos), (sin + sin) * cos};
}

//! Zero in place of what is no phasor, so that one user's bad rotation spares the other users.
HWY_INLINE complex phasor_or_zero(symbol_rotation rotation, real frequency)
{
    const complex turn = phasor(rotation, frequency);
    return only(norm(turn) < all(2), turn);
}

/*!
 * The first bin of a row's last vector. Passes go from there down to bin 0, so that what a
 * store spills into the next row is overwritten later, and no row needs a scalar tail.
 */
HWY_INLINE int last_vector(const layout& link)
{
    return (link.fft_len - 1) / lane_count * lane_count;
}

//! Hands out arrays of vectors from the detector's scratch memory.
struct arena {
    float* next;

    template <typename Number>
    Number* take(int count)
    {
        auto* numbers = reinterpret_cast<Number*>(next);
        next = reinterpret_cast<float*>(numbers + count);
        return numbers;
    }
};

} // namespace gr::mimopilot::kernel::HWY_NAMESPACE::detection
HWY_AFTER_NAMESPACE();

#endif
