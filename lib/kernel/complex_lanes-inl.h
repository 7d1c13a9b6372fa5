// Complex numbers across Highway lanes. Included once for each target.
#if defined(MIMOPILOT_COMPLEX_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MIMOPILOT_COMPLEX_LANES_INL_H
#undef MIMOPILOT_COMPLEX_LANES_INL_H
#else
#define MIMOPILOT_COMPLEX_LANES_INL_H
#endif

#include <gnuradio/mimopilot/kernel/buffer.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE::lanes {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int most_lanes = 16;
using wide = hn::CappedTag<float, most_lanes>;

//! Calls `step(tag, index)` on whole vectors, then on narrower ones, so no array needs slack.
template <class Step>
HWY_INLINE void over(std::size_t count, Step&& step)
{
    constexpr hn::CappedTag<float, 4> narrow;
    std::size_t i = 0;
    for (; i + hn::Lanes(wide()) <= count; i += hn::Lanes(wide()))
        step(wide(), i);
    for (; i + hn::Lanes(narrow) <= count; i += hn::Lanes(narrow))
        step(narrow, i);
    for (; i < count; ++i)
        step(hn::CappedTag<float, 1>(), i);
}

//! In a hot loop, do not declare one const: GCC then keeps it in memory.
template <class V>
struct complex {
    V re, im;
};

template <class D>
HWY_INLINE complex<hn::Vec<D>> load(D d, const cf* from)
{
    complex<hn::Vec<D>> x;
    hn::LoadInterleaved2(d, reinterpret_cast<const float*>(from), x.re, x.im);
    return x;
}

template <class D>
HWY_INLINE void store(const complex<hn::Vec<D>>& x, D d, cf* to)
{
    hn::StoreInterleaved2(x.re, x.im, d, reinterpret_cast<float*>(to));
}

//! For work that treats all lanes alike: only `store_unordered` knows which value is where.
template <class D>
HWY_INLINE complex<hn::Vec<D>> load_unordered(D d, const cf* from)
{
    return load(d, from);
}

template <class D>
HWY_INLINE void store_unordered(const complex<hn::Vec<D>>& x, D d, cf* to)
{
    store(x, d, to);
}

#if HWY_TARGET == HWY_AVX2
// Highway's loads move values between the halves of a vector, which is slow in AVX2.
HWY_INLINE complex<hn::Vec<wide>> split_each_half(__m256 first, __m256 second)
{
    return {{_mm256_shuffle_ps(first, second, _MM_SHUFFLE(2, 0, 2, 0))},
            {_mm256_shuffle_ps(first, second, _MM_SHUFFLE(3, 1, 3, 1))}};
}

HWY_INLINE complex<hn::Vec<wide>> load(wide, const cf* from)
{
    const auto* parts = reinterpret_cast<const float*>(from);
    return split_each_half(_mm256_loadu2_m128(parts + 8, parts),
                           _mm256_loadu2_m128(parts + 12, parts + 4));
}

HWY_INLINE complex<hn::Vec<wide>> load_unordered(wide, const cf* from)
{
    const auto* parts = reinterpret_cast<const float*>(from);
    return split_each_half(_mm256_loadu_ps(parts), _mm256_loadu_ps(parts + 8));
}

HWY_INLINE void store_unordered(const complex<hn::Vec<wide>>& x, wide d, cf* to)
{
    auto* parts = reinterpret_cast<float*>(to);
    hn::StoreU(hn::InterleaveLower(d, x.re, x.im), d, parts);
    hn::StoreU(hn::InterleaveUpper(d, x.re, x.im), d, parts + 8);
}
#endif

template <class D>
HWY_INLINE complex<hn::Vec<D>> broadcast(D d, std::complex<hn::TFromD<D>> value)
{
    return {hn::Set(d, value.real()), hn::Set(d, value.imag())};
}

template <class D>
HWY_INLINE cf total(D d, const complex<hn::Vec<D>>& x)
{
    return {hn::GetLane(hn::SumOfLanes(d, x.re)), hn::GetLane(hn::SumOfLanes(d, x.im))};
}

template <class V>
HWY_INLINE complex<V> add(const complex<V>& a, const complex<V>& b)
{
    return {hn::Add(a.re, b.re), hn::Add(a.im, b.im)};
}

template <class V>
HWY_INLINE complex<V> mul(const complex<V>& a, const complex<V>& b)
{
    return {hn::NegMulAdd(a.im, b.im, hn::Mul(a.re, b.re)),
            hn::MulAdd(a.im, b.re, hn::Mul(a.re, b.im))};
}

//! conj(a)·b
template <class V>
HWY_INLINE complex<V> conj_mul(const complex<V>& a, const complex<V>& b)
{
    return {hn::MulAdd(a.im, b.im, hn::Mul(a.re, b.re)),
            hn::NegMulAdd(a.im, b.re, hn::Mul(a.re, b.im))};
}

template <class V>
HWY_INLINE complex<V> scaled(const complex<V>& x, V factor)
{
    return {hn::Mul(x.re, factor), hn::Mul(x.im, factor)};
}

//! a·b + c
template <class V>
HWY_INLINE complex<V> mul_add(const complex<V>& a, const complex<V>& b, const complex<V>& c)
{
    return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
            hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}

//! conj(a)·b + c
template <class V>
HWY_INLINE complex<V> conj_mul_add(const complex<V>& a, const complex<V>& b, const complex<V>& c)
{
    return {hn::MulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
            hn::NegMulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}

template <class V>
HWY_INLINE V power(const complex<V>& x)
{
    return hn::MulAdd(x.im, x.im, hn::Mul(x.re, x.re));
}

//! |x|² + c
template <class V>
HWY_INLINE V power_add(const complex<V>& x, V c)
{
    return hn::MulAdd(x.im, x.im, hn::MulAdd(x.re, x.re, c));
}

} // namespace gr::mimopilot::kernel::HWY_NAMESPACE::lanes
HWY_AFTER_NAMESPACE();

#endif
