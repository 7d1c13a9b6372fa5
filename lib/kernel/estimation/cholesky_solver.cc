// Many small systems at once: one in each vector lane, in double precision, as a guard band
// leaves SᴴS nearly singular.
#include "kernel/estimation/solver.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/estimation/cholesky_solver.cc"
#include <hwy/foreach_target.h>

#include "kernel/complex_lanes-inl.h"

#ifndef MIMOPILOT_CHOLESKY_TYPES
#define MIMOPILOT_CHOLESKY_TYPES
namespace gr::mimopilot::kernel {

constexpr int batch_lanes = 4;

//! One complex number of each system in a batch.
struct batch_entry {
    double re[batch_lanes];
    double im[batch_lanes];
};

//! Where row `i` starts in a lower triangle that is stored row by row.
constexpr std::size_t triangle(std::size_t i)
{
    return i * (i + 1) / 2;
}

} // namespace gr::mimopilot::kernel
#endif

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE {
namespace {

using namespace lanes;
constexpr hn::CappedTag<double, batch_lanes> d;
using value = complex<hn::Vec<decltype(d)>>;

HWY_INLINE value get(const batch_entry& entry, std::size_t lane)
{
    return {hn::Load(d, entry.re + lane), hn::Load(d, entry.im + lane)};
}

HWY_INLINE void put(const value& x, batch_entry& entry, std::size_t lane)
{
    hn::Store(x.re, d, entry.re + lane);
    hn::Store(x.im, d, entry.im + lane);
}

//! (a − b)·factor
HWY_INLINE value scaled_difference(const value& a, const value& b, hn::Vec<decltype(d)> factor)
{
    return {hn::Mul(hn::Sub(a.re, b.re), factor), hn::Mul(hn::Sub(a.im, b.im), factor)};
}

//! A sum of products in four real parts, none of which waits for another.
class product_sum
{
public:
    HWY_INLINE product_sum()
        : d_re_re(hn::Zero(d)), d_im_im(d_re_re), d_re_im(d_re_re), d_im_re(d_re_re)
    {
    }
    HWY_INLINE void add(const value& a, const value& b)
    {
        d_re_re = hn::MulAdd(a.re, b.re, d_re_re);
        d_im_im = hn::MulAdd(a.im, b.im, d_im_im);
        d_re_im = hn::MulAdd(a.re, b.im, d_re_im);
        d_im_re = hn::MulAdd(a.im, b.re, d_im_re);
    }
    //! Σ a·b
    HWY_INLINE value plain() const
    {
        return {hn::Sub(d_re_re, d_im_im), hn::Add(d_re_im, d_im_re)};
    }
    //! Σ conj(a)·b
    HWY_INLINE value conjugated() const
    {
        return {hn::Add(d_re_re, d_im_im), hn::Sub(d_re_im, d_im_re)};
    }

private:
    hn::Vec<decltype(d)> d_re_re, d_im_im, d_re_im, d_im_re;
};

} // namespace

//! The diagonal of `factor` comes in as the loading, and leaves as the reciprocal of the pivots.
//! It goes by columns, whose entries do not wait for each other.
void factorise(const batch_entry* matrix, batch_entry* factor, int size, int systems)
{
    for (std::size_t lane = 0; lane < std::size_t(systems); lane += hn::Lanes(d))
        for (int j = 0; j < size; ++j) {
            batch_entry* pivot_row = factor + triangle(j);
            const auto overlap = [&](const batch_entry* other) HWY_ATTR {
                product_sum sum;
                for (int k = 0; k < j; ++k)
                    sum.add(get(pivot_row[k], lane), get(other[k], lane));
                return sum.conjugated();
            };
            const auto left = hn::Sub(get(matrix[triangle(j) + j], lane).re, overlap(pivot_row).re);
            const auto pivot = hn::Add(hn::Max(left, hn::Zero(d)), get(pivot_row[j], lane).re);
            const auto reciprocal = hn::Div(hn::Set(d, 1), hn::Sqrt(pivot));
            put({reciprocal, hn::Zero(d)}, pivot_row[j], lane);
            for (int i = j + 1; i < size; ++i) {
                batch_entry* own = factor + triangle(i);
                put(scaled_difference(get(matrix[triangle(i) + j], lane), overlap(own), reciprocal),
                    own[j], lane);
            }
        }
}

void substitute(const batch_entry* factor, batch_entry* x, int size, int systems)
{
    for (std::size_t lane = 0; lane < std::size_t(systems); lane += hn::Lanes(d)) {
        for (int i = 0; i < size; ++i) {
            const batch_entry* own = factor + triangle(i);
            product_sum sum;
            for (int k = 0; k < i; ++k)
                sum.add(get(own[k], lane), get(x[k], lane));
            put(scaled_difference(get(x[i], lane), sum.plain(), get(own[i], lane).re), x[i], lane);
        }
        for (int i = size - 1; i >= 0; --i) {
            product_sum sum;
            for (int k = size - 1; k > i; --k)
                sum.add(get(factor[triangle(k) + i], lane), get(x[k], lane));
            const auto reciprocal = get(factor[triangle(i) + i], lane).re;
            put(scaled_difference(get(x[i], lane), sum.conjugated(), reciprocal), x[i], lane);
        }
    }
}

} // namespace gr::mimopilot::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel {

HWY_EXPORT(factorise);
HWY_EXPORT(substitute);

namespace {

class cholesky_solver : public solver
{
public:
    cholesky_solver(const gram& matrix, int rx_antennas)
    {
        for (const auto& group : matrix.groups())
            d_size = std::max<int>(d_size, group.size() * matrix.taps);
        d_solution.resize(d_size);
        for (const auto& group : matrix.groups())
            for (int antenna = 0; antenna < rx_antennas; ++antenna)
                add_system(matrix, group, antenna);
    }

    void set_loading(std::span<const float> loading) override
    {
        for (auto& each : d_batches) {
            for (int i = 0; i < d_size; ++i)
                std::ranges::fill(each.factor[triangle(i) + i].re, 1);
            for (const auto& [index, place, lane] : each.unknowns)
                each.factor[triangle(place) + place].re[lane] = loading[index];
            HWY_DYNAMIC_DISPATCH(factorise)(each.matrix.data(), each.factor.data(), d_size,
                                            each.systems);
        }
    }

    void solve(std::span<const cf> z, std::span<cf> h, float) override
    {
        for (const auto& each : d_batches) {
            std::ranges::fill(d_solution, batch_entry{});
            for (const auto& [index, place, lane] : each.unknowns) {
                d_solution[place].re[lane] = z[index].real();
                d_solution[place].im[lane] = z[index].imag();
            }
            HWY_DYNAMIC_DISPATCH(substitute)(each.factor.data(), d_solution.data(), d_size,
                                             each.systems);
            for (const auto& [index, place, lane] : each.unknowns)
                h[index] = cf(d_solution[place].re[lane], d_solution[place].im[lane]);
        }
    }

private:
    struct unknown {
        int index; //!< In [rx, tx, tap]
        int place; //!< In its system
        int lane;
    };
    struct batch {
        buffer<batch_entry> matrix, factor;
        std::vector<unknown> unknowns;
        int systems = 0;
    };

    void add_system(const gram& matrix, const std::vector<int>& group, int rx_antenna)
    {
        if (d_batches.empty() || d_batches.back().systems == batch_lanes) {
            const buffer<batch_entry> empty(triangle(d_size));
            d_batches.push_back({empty, empty, {}, 0});
        }
        auto& own = d_batches.back();
        const int lane = own.systems++, taps = matrix.taps;
        for (int place = 0; place < std::ssize(group) * taps; ++place) {
            const int response = rx_antenna * matrix.antennas + group[place / taps];
            own.unknowns.push_back({response * taps + place % taps, place, lane});
        }
        for (const auto& block : matrix.blocks()) {
            const int first = std::ranges::find(group, block.first) - group.begin();
            const int second = std::ranges::find(group, block.second) - group.begin();
            if (first == std::ssize(group) || second > first)
                continue;
            for (int i = 0; i < taps; ++i)
                for (int j = 0; j < (first == second ? i + 1 : taps); ++j) {
                    const cf value = block.lags[(i - j + matrix.bins) % matrix.bins];
                    auto& entry = own.matrix[triangle(first * taps + i) + second * taps + j];
                    entry.re[lane] = value.real();
                    entry.im[lane] = value.imag();
                }
        }
    }

    int d_size = 0;
    std::vector<batch> d_batches;
    buffer<batch_entry> d_solution;
};

} // namespace

std::unique_ptr<solver> make_cholesky_solver(const gram& matrix, int rx_antennas)
{
    return std::make_unique<cholesky_solver>(matrix, rx_antennas);
}

} // namespace gr::mimopilot::kernel
#endif
