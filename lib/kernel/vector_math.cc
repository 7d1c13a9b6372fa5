#include "kernel/vector_math.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/vector_math.cc"
#include <hwy/foreach_target.h>

#include "kernel/complex_lanes-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::vector_math::HWY_NAMESPACE {

using namespace kernel::HWY_NAMESPACE::lanes;

//! Sums what `term(tag, index, so_far)` adds.
template <class Term>
HWY_INLINE cf reduce(std::size_t count, Term&& term)
{
    auto whole = broadcast(wide(), {});
    cf rest;
    over(count, [&](auto d, std::size_t i) HWY_ATTR {
        if constexpr (std::is_same_v<decltype(d), wide>)
            whole = term(d, i, whole);
        else
            rest += total(d, term(d, i, broadcast(d, {})));
    });
    return total(wide(), whole) + rest;
}

cf sum(in x)
{
    return reduce(x.size(), [&](auto d, std::size_t i, auto so_far)
                                HWY_ATTR { return add(load(d, &x[i]), so_far); });
}

float energy(in x)
{
    const float* parts = reinterpret_cast<const float*>(x.data());
    return reduce(2 * x.size(),
                  [&](auto d, std::size_t i, auto so_far) HWY_ATTR {
                      const auto part = hn::LoadU(d, parts + i);
                      so_far.re = hn::MulAdd(part, part, so_far.re);
                      return so_far;
                  })
        .real();
}

moments moments_of(in x)
{
    // I and Q stay interleaved, and two sums of each kind hide the latency of an addition.
    constexpr wide d;
    constexpr std::size_t lanes = hn::MaxLanes(d);
    auto low = hn::Zero(d), high = low, low_squares = low, high_squares = low;
    const std::size_t whole = x.size() / lanes * lanes;
    for (std::size_t i = 0; i < whole; i += lanes) {
        const float* parts = reinterpret_cast<const float*>(&x[i]);
        const auto a = hn::LoadU(d, parts), b = hn::LoadU(d, parts + lanes);
        low = hn::Add(low, a);
        high = hn::Add(high, b);
        low_squares = hn::MulAdd(a, a, low_squares);
        high_squares = hn::MulAdd(b, b, high_squares);
    }
    cf sums[lanes];
    hn::StoreU(low, d, reinterpret_cast<float*>(sums));
    hn::StoreU(high, d, reinterpret_cast<float*>(sums) + lanes);
    moments result{total(d, load(d, sums)),
                   hn::GetLane(hn::SumOfLanes(d, hn::Add(low_squares, high_squares)))};
    for (const cf value : x.subspan(whole))
        result = {result.sum + value, result.energy + power_of(value)};
    return result;
}

cf dot(in a, in b)
{
    return reduce(a.size(), [&](auto d, std::size_t i, auto so_far) HWY_ATTR {
        return conj_mul_add(load(d, &a[i]), load(d, &b[i]), so_far);
    });
}

void scale(in x, cf factor, out y)
{
    over(x.size(), [&](auto d, std::size_t i)
                       HWY_ATTR { store(mul(load(d, &x[i]), broadcast(d, factor)), d, &y[i]); });
}

void add_scaled(in x, cf factor, out y)
{
    over(x.size(), [&](auto d, std::size_t i) HWY_ATTR {
        store(mul_add(load(d, &x[i]), broadcast(d, factor), load(d, &y[i])), d, &y[i]);
    });
}

void multiply(in a, in b, out y)
{
    over(a.size(), [&](auto d, std::size_t i)
                       HWY_ATTR { store(mul(load(d, &a[i]), load(d, &b[i])), d, &y[i]); });
}

void add_product(in a, in b, out y)
{
    over(a.size(), [&](auto d, std::size_t i) HWY_ATTR {
        store(mul_add(load(d, &a[i]), load(d, &b[i]), load(d, &y[i])), d, &y[i]);
    });
}

void add_conj_product(in a, in b, out y)
{
    over(a.size(), [&](auto d, std::size_t i) HWY_ATTR {
        store(conj_mul_add(load(d, &a[i]), load(d, &b[i]), load(d, &y[i])), d, &y[i]);
    });
}

void combine_rows(in rows, in weights, out y)
{
    over(y.size(), [&](auto d, std::size_t i) HWY_ATTR {
        auto sum = broadcast(d, {});
        for (std::size_t k = 0; k < weights.size(); ++k)
            sum = add(sum, mul(load(d, &rows[k * y.size() + i]), broadcast(d, weights[k])));
        store(sum, d, &y[i]);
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
    constexpr std::size_t chunk = 4 * most_lanes;
    alignas(64) float ramp_re[chunk], ramp_im[chunk];
    const auto small_step = float(std::remainder(step, two_pi));
    for (std::size_t i = 0; i < chunk; i += hn::Lanes(wide())) {
        const auto angles = hn::Mul(hn::Iota(wide(), float(i)), hn::Set(wide(), small_step));
        hn::Store(hn::Cos(wide(), angles), wide(), ramp_re + i);
        hn::Store(hn::Sin(wide(), angles), wide(), ramp_im + i);
    }
    const cd advance = std::polar(1.0, step * chunk);
    cd turn = std::polar(1.0, phase);
    for (std::size_t first = 0; first < x.size(); first += chunk, turn *= advance) {
        const cf chunk_turn(turn);
        over(std::min(chunk, x.size() - first), [&](auto d, std::size_t i) HWY_ATTR {
            const complex<hn::Vec<decltype(d)>> ramp{hn::LoadU(d, ramp_re + i),
                                                     hn::LoadU(d, ramp_im + i)};
            const auto centred = add(load(d, &x[first + i]), broadcast(d, -offset));
            store(mul(centred, mul(ramp, broadcast(d, chunk_turn))), d, &y[first + i]);
        });
    }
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
