#pragma once

#include <gnuradio/mimopilot/kernel/buffer.h>

#include <numbers>

//! Loops over complex arrays, each on the best instruction set that the processor has.
namespace gr::mimopilot::kernel::vector_math {

using in = std::span<const cf>;
using out = std::span<cf>;

cf sum(in x);
//! Σ |x|²
float energy(in x);
struct moments {
    cf sum;
    float energy;
};
//! Both of the above, in one pass.
moments moments_of(in x);
//! Σ conj(a)·b
cf dot(in a, in b);

//! y = factor·x; may be in place.
void scale(in x, cf factor, out y);
//! y += factor·x
void add_scaled(in x, cf factor, out y);
//! y = a·b
void multiply(in a, in b, out y);
//! y += a·b
void add_product(in a, in b, out y);
//! y += conj(a)·b
void add_conj_product(in a, in b, out y);
//! y = Σ weights[i]·rows[i], for rows as long as y
void combine_rows(in rows, in weights, out y);
//! power += |x|²
void add_power(in x, std::span<float> power);

//! y[n] = (x[n] − offset)·exp(j·(phase + step·n)); may be in place.
void rotate(in x, cf offset, double phase, double step, out y);
//! y = x·exp(j·factor·angles)
void rotate_each(in x, std::span<const float> angles, float factor, out y);
//! y = gain·x, or zero where that is not finite or passes `limit`, in I and Q apart.
void copy_clean(in x, float gain, float limit, out y);

} // namespace gr::mimopilot::kernel::vector_math

namespace gr::mimopilot::kernel {

using cd = std::complex<double>;
inline constexpr double two_pi = 2 * std::numbers::pi;

//! |x|², without the square root that std::norm may take.
template <typename T>
T power_of(std::complex<T> x)
{
    return x.real() * x.real() + x.imag() * x.imag();
}

inline cf phasor(double angle)
{
    return cf(std::polar(1.0, angle));
}

} // namespace gr::mimopilot::kernel
