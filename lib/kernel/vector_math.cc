#include "kernel/vector_math.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/vector_math.cc"
#include <hwy/foreach_target.h>

#include "kernel/complex_lanes-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::vector_math::HWY_NAMESPACE {

using namespace kernel::HWY_NAMESPACE::lanes;

//! Sums `term(tag, index)`.
template <class Term>
HWY_INLINE cf reduce(std::size_t count, Term&& term)
{
    auto whole = broadcast(wide(), {});
    cf rest;
    over(count, [&](auto d, std::size_t i) HWY_ATTR {
        if constexpr (std::is_same_v<decltype(d), wide>)
            whole = add(whole, term(d, i));
        else
            rest += total(d, term(d, i));
    });
    return total(wide(), whole) + rest;
}

cf sum(in x)
{
    return reduce(x.size(),
                  [&](auto d, std::size_t i) HWY_ATTR { return load_unordered(d, &x[i]); });
}

float energy(in x)
{
    const cf both = reduce(x.size(), [&](auto d, std::size_t i) HWY_ATTR {
        auto value = load_unordered(d, &x[i]);
        return decltype(value){hn::Mul(value.re, value.re), hn::Mul(value.im, value.im)};
    });
    return both.real() + both.imag();
}

moments moments_of(in x)
{
    // I and Q stay interleaved, and no product waits for the round before.
    constexpr wide d;
    constexpr std::size_t lanes = hn::MaxLanes(d);
    auto low = hn::Zero(d), high = low, squares = low;
    const std::size_t whole = x.size() / lanes * lanes;
    for (std::size_t i = 0; i < whole; i += lanes) {
        const float* parts = reinterpret_cast<const float*>(&x[i]);
        const auto a = hn::LoadU(d, parts), b = hn::LoadU(d, parts + lanes);
        low = hn::Add(low, a);
        high = hn::Add(high, b);
        squares = hn::Add(squares, hn::MulAdd(a, a, hn::Mul(b, b)));
    }
    cf sums[lanes];
    hn::StoreU(low, d, reinterpret_cast<float*>(sums));
    hn::StoreU(high, d, reinterpret_cast<float*>(sums) + lanes);
    moments result{total(d, load(d, sums)), hn::GetLane(hn::SumOfLanes(d, squares))};
    for (const cf value : x.subspan(whole))
        result = {result.sum + value, result.energy + power_of(value)};
    return result;
}

cf dot(in a, in b)
{
    return reduce(a.size(), [&](auto d, std::size_t i) HWY_ATTR {
        return conj_mul(load_unordered(d, &a[i]), load_unordered(d, &b[i]));
    });
}

void scale(in x, cf factor, out y)
{
    over(x.size(), [&](auto d, std::size_t i) HWY_ATTR {
        store_unordered(mul(load_unordered(d, &x[i]), broadcast(d, factor)), d, &y[i]);
    });
}

void add_scaled(in x, cf factor, out y)
{
    over(x.size(), [&](auto d, std::size_t i) HWY_ATTR {
        store_unordered(
            mul_add(load_unordered(d, &x[i]), broadcast(d, factor), load_unordered(d, &y[i])), d,
            &y[i]);
    });
}

void multiply(in a, in b, out y)
{
    over(a.size(), [&](auto d, std::size_t i) HWY_ATTR {
        store_unordered(mul(load_unordered(d, &a[i]), load_unordered(d, &b[i])), d, &y[i]);
    });
}

void add_product(in a, in b, out y)
{
    over(a.size(), [&](auto d, std::size_t i) HWY_ATTR {
        store_unordered(
            mul_add(load_unordered(d, &a[i]), load_unordered(d, &b[i]), load_unordered(d, &y[i])),
            d, &y[i]);
    });
}

void add_conj_product(in a, in b, out y)
{
    over(a.size(), [&](auto d, std::size_t i) HWY_ATTR {
        store_unordered(conj_mul_add(load_unordered(d, &a[i]), load_unordered(d, &b[i]),
                                     load_unordered(d, &y[i])),
                        d, &y[i]);
    });
}

void combine_rows(in rows, in weights, out y)
{
    over(y.size(), [&](auto d, std::size_t i) HWY_ATTR {
        auto sum = broadcast(d, {});
        for (std::size_t k = 0; k < weights.size(); ++k)
            sum =
                add(sum, mul(load_unordered(d, &rows[k * y.size() + i]), broadcast(d, weights[k])));
        store_unordered(sum, d, &y[i]);
    });
}

void add_power(in x, std::span<float> power)
{
    over(x.size(), [&](auto d, std::size_t i) HWY_ATTR {
        hn::StoreU(power_add(load(d, &x[i]), hn::LoadU(d, &power[i])), d, &power[i]);
    });
}

void rotate(in x, cf offset, double phase, double step, out y)
{
    // One table of a chunk's ramp, turned by a double-precision phasor: no error builds up.
    constexpr std::size_t chunk = 4 * most_lanes, lanes = hn::MaxLanes(wide());
    const auto small_step = hn::Set(wide(), float(std::remainder(step, two_pi)));
    const auto angles = hn::Mul(hn::Iota(wide(), 0), small_step);
    complex<hn::Vec<wide>> start{hn::Cos(wide(), angles), hn::Sin(wide(), angles)};
    const cd by_vector = std::polar(1.0, step * lanes);
    alignas(64) cf ramp[chunk];
    cd by_chunk = 1;
    for (std::size_t i = 0; i < chunk; i += lanes, by_chunk *= by_vector)
        store(mul(start, broadcast(wide(), cf(by_chunk))), wide(), ramp + i);

    cd turn = std::polar(1.0, phase);
    std::size_t first = 0;
    const auto turn_vector = [&](auto d, std::size_t i) HWY_ATTR {
        auto centred = add(load_unordered(d, &x[first + i]), broadcast(d, -offset));
        auto phasors = mul(load_unordered(d, ramp + i), broadcast(d, cf(turn)));
        store_unordered(mul(centred, phasors), d, &y[first + i]);
    };
    for (; first + chunk <= x.size(); first += chunk, turn *= by_chunk)
        for (std::size_t i = 0; i < chunk; i += lanes)
            turn_vector(wide(), i);
    over(x.size() - first, turn_vector);
}

void rotate_each(in x, std::span<const float> angles, float factor, out y)
{
    over(x.size(), [&](auto d, std::size_t i) HWY_ATTR {
        const auto angle = hn::Mul(hn::LoadU(d, &angles[i]), hn::Set(d, factor));
        store(mul(load(d, &x[i]), {hn::Cos(d, angle), hn::Sin(d, angle)}), d, &y[i]);
    });
}

void copy_clean(in x, float gain, float limit, out y)
{
    const float* from = reinterpret_cast<const float*>(x.data());
    float* to = reinterpret_cast<float*>(y.data());
    over(2 * x.size(), [&](auto d, std::size_t i) HWY_ATTR {
        const auto part = hn::Mul(hn::LoadU(d, from + i), hn::Set(d, gain));
        hn::StoreU(hn::IfThenElseZero(hn::Le(hn::Abs(part), hn::Set(d, limit)), part), d, to + i);
    });
}

} // namespace gr::mimopilot::kernel::vector_math::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel::vector_math {

#define DISPATCHED(result, name, parameters, arguments)                                            \
    HWY_EXPORT(name);                                                                              \
    result name parameters                                                                         \
    {                                                                                              \
        return HWY_DYNAMIC_DISPATCH(name) arguments;                                               \
    }

// clang-format off
DISPATCHED(cf, sum, (in x), (x))
DISPATCHED(float, energy, (in x), (x))
DISPATCHED(moments, moments_of, (in x), (x))
DISPATCHED(cf, dot, (in a, in b), (a, b))
DISPATCHED(void, scale, (in x, cf factor, out y), (x, factor, y))
DISPATCHED(void, add_scaled, (in x, cf factor, out y), (x, factor, y))
DISPATCHED(void, multiply, (in a, in b, out y), (a, b, y))
DISPATCHED(void, add_product, (in a, in b, out y), (a, b, y))
DISPATCHED(void, add_conj_product, (in a, in b, out y), (a, b, y))
DISPATCHED(void, combine_rows, (in rows, in weights, out y), (rows, weights, y))
DISPATCHED(void, add_power, (in x, std::span<float> power), (x, power))
DISPATCHED(void, rotate, (in x, cf offset, double phase, double step, out y),
           (x, offset, phase, step, y))
DISPATCHED(void, rotate_each, (in x, std::span<const float> angles, float factor, out y),
           (x, angles, factor, y))
DISPATCHED(void, copy_clean, (in x, float gain, float limit, out y), (x, gain, limit, y))
// clang-format on

} // namespace gr::mimopilot::kernel::vector_math
#endif
