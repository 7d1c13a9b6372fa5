#include "kernel/tracking/pilot_matcher.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/tracking/pilot_matcher.cc"
#include <hwy/foreach_target.h>

#include "kernel/complex_lanes-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE {
namespace {

using namespace lanes;
using tables = pilot_matcher::tables;
using vec = hn::Vec<wide>;
constexpr wide d;

//! Copies what one antenna has on one pilot's bins. Unless the pilot hops, one channel serves.
void gather(const layout& link, const rx_frame& frame, int user, int rx, int pilot, tables& to)
{
    const std::size_t bins = link.fft_len, symbols = link.data.symbols;
    const std::size_t step = link.data.pilot_tones, places = link.hops() ? symbols : 1;
    const int* bin = &link.data.pilot_bins[pilot];
    const cf* grid = &frame.grid[rx * symbols * bins];
    for (std::size_t symbol = 0; symbol < symbols; ++symbol)
        std::memcpy(&to.received[symbol], &grid[symbol * bins + bin[symbol * step]], sizeof(cf));
    for (std::size_t symbol = 0; symbol < places; ++symbol)
        to.noise[symbol] = frame.noise[rx * bins + bin[symbol * step]];
    const cf* csi = &frame.csi[(rx * link.tx_antennas() + link.first_antenna(user)) * bins];
    for (int tx = 0; tx < link.user_antennas[user]; ++tx)
        for (std::size_t symbol = 0; symbol < places; ++symbol)
            to.channel[tx * to.stride + symbol] = csi[tx * bins + bin[symbol * step]];
}

} // namespace

void correlate_pilots(const layout& link, const rx_frame& frame, int user, tables& t)
{
    const int antennas = link.user_antennas[user];
    const bool hops = link.hops();
    const std::size_t count = t.matched.size();
    const cf* sent = t.pilots.data() + link.first_antenna(user) * count;
    std::ranges::fill(t.matched, cf());
    std::ranges::fill(t.weights, 0);
    for (int rx = 0; rx < link.rx_antennas; ++rx)
        for (int pilot = 0; pilot < link.data.pilot_tones; ++pilot) {
            gather(link, frame, user, rx, pilot, t);
            const vec fixed_weight = hn::Set(d, 1 / t.noise[0]);
            for (std::size_t symbol = 0; symbol < t.stride; symbol += hn::Lanes(d)) {
                const std::size_t i = pilot * t.stride + symbol;
                auto predicted = broadcast(d, {});
                for (int tx = 0; tx < antennas; ++tx) {
                    const cf* channel = &t.channel[tx * t.stride];
                    predicted = mul_add(hops ? load(d, channel + symbol) : broadcast(d, *channel),
                                        load(d, sent + tx * count + i), predicted);
                }
                const vec weight =
                    hops ? hn::Div(hn::Set(d, 1), hn::Load(d, &t.noise[symbol])) : fixed_weight;
                store(conj_mul_add(scaled(predicted, weight), load(d, &t.received[symbol]),
                                   load(d, &t.matched[i])),
                      d, &t.matched[i]);
                hn::Store(hn::MulAdd(power(predicted), weight, hn::Load(d, &t.weights[i])), d,
                          &t.weights[i]);
            }
        }
}

/*!
 * Sums the pilots of the first symbols with the tilt of `clock` removed. Returns the gradient and
 * the curvature of the likelihood of the clock offset, whatever each symbol's common phase.
 */
std::pair<double, double> sum_untilted(tables& t, std::size_t symbols, float clock)
{
    vec gradient = hn::Zero(d), curvature = gradient;
    for (std::size_t symbol = 0; symbol < symbols; symbol += hn::Lanes(d)) {
        auto sum = broadcast(d, {}), moment = sum;
        vec weight = hn::Zero(d), first_moment = weight, second_moment = weight;
        for (std::size_t i = symbol; i < t.matched.size(); i += t.stride) {
            const vec tilt = hn::Load(d, &t.tilts[i]), own = hn::Load(d, &t.weights[i]);
            auto pilot = load(d, &t.matched[i]);
            if (clock != 0) {
                const vec angle = hn::Mul(tilt, hn::Set(d, -clock));
                pilot = mul(pilot, {hn::Cos(d, angle), hn::Sin(d, angle)});
            }
            sum = add(sum, pilot);
            moment = add(moment, scaled(pilot, tilt));
            weight = hn::Add(weight, own);
            first_moment = hn::MulAdd(own, tilt, first_moment);
            second_moment = hn::MulAdd(hn::Mul(own, tilt), tilt, second_moment);
        }
        // Where noise explains the sum and a signal does not, the frame has broken off.
        const vec size = hn::Sqrt(power(sum)),
                  by_chance = hn::Mul(hn::Sqrt(weight), hn::Set(d, 3.5f));
        const auto present =
            hn::Gt(size, hn::Max(hn::Min(by_chance, hn::Sub(weight, by_chance)), hn::Zero(d)));
        const vec kept = hn::IfThenElseZero(present, hn::Set(d, 1));
        store(scaled(sum, kept), d, &t.sums[symbol]);
        store(scaled(moment, kept), d, &t.moments[symbol]);

        const auto heard =
            hn::And(hn::And(hn::Gt(weight, hn::Set(d, 1e-6f)), present),
                    hn::FirstN(d, std::min<std::size_t>(symbols - symbol, hn::Lanes(d))));
        const vec pull = conj_mul(scaled(sum, hn::Div(hn::Set(d, 1), size)), moment).im;
        const vec spread =
            hn::NegMulAdd(first_moment, hn::Div(first_moment, weight), second_moment);
        gradient = hn::Add(gradient, hn::IfThenElseZero(heard, pull));
        curvature = hn::Add(curvature, hn::IfThenElseZero(heard, hn::ZeroIfNegative(spread)));
    }
    const cd both = total(d, complex<vec>{gradient, curvature});
    return {2 * both.real(), 2 * both.imag()};
}

void sums_to_polar(tables& t)
{
    for (std::size_t symbol = 0; symbol < t.stride; symbol += hn::Lanes(d)) {
        const auto sum = load(d, &t.sums[symbol]);
        const vec acute = hn::Atan(d, hn::Abs(hn::Div(sum.im, sum.re)));
        const vec obtuse = hn::Sub(hn::Set(d, std::numbers::pi_v<float>), acute);
        const vec angle = hn::IfThenElse(hn::Lt(sum.re, hn::Zero(d)), obtuse, acute);
        hn::Store(hn::CopySign(angle, sum.im), d, &t.phases[symbol]);
        hn::Store(hn::Sqrt(power(sum)), d, &t.sizes[symbol]);
    }
}

} // namespace gr::mimopilot::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel {

HWY_EXPORT(correlate_pilots);
HWY_EXPORT(sum_untilted);
HWY_EXPORT(sums_to_polar);

namespace {

constexpr double clock_deviation = 50e-6;
// Over this many samples, 100 ppm tilts the band's edge by under a radian.
constexpr int first_span = 2500;
// A step that turns no pilot by more radians than this is taken to first order.
constexpr double small_turn = 0.1;
constexpr int most_whole_passes = 4;
constexpr std::size_t widest_vector = 16;

} // namespace

pilot_matcher::pilot_matcher(const layout& link) : d_link(link)
{
    const auto& data = link.data;
    auto& t = d_tables;
    t.stride = (data.symbols + widest_vector - 1) / widest_vector * widest_vector;
    const std::size_t count = data.pilot_tones * t.stride;
    t.matched.resize(count);
    t.pilots.resize(link.tx_antennas() * count);
    t.tilts = t.weights = buffer<float>(count);
    t.sums = t.moments = t.received = buffer<cf>(t.stride);
    t.channel.resize(link.tx_antennas() * t.stride);
    t.noise = t.phases = t.sizes = buffer<float>(t.stride, 1);
    for (std::size_t i = 0; i < data.pilot_bins.size(); ++i) {
        const std::size_t symbol = i / data.pilot_tones;
        const std::size_t place = i % data.pilot_tones * t.stride + symbol;
        t.tilts[place] = two_pi * link.frequency(data.pilot_bins[i]) / link.fft_len *
                         (time(symbol) - link.training.centre);
        d_largest_tilt = std::max(d_largest_tilt, std::abs(t.tilts[place]));
        for (int tx = 0; tx < link.tx_antennas(); ++tx)
            t.pilots[tx * count + place] = data.pilots[tx * data.pilot_bins.size() + i];
    }
}

double pilot_matcher::match(const rx_frame& frame, int user)
{
    const int all = d_link.data.symbols;
    if (all == 0)
        return 0;
    HWY_DYNAMIC_DISPATCH(correlate_pilots)(d_link, frame, user, d_tables);
    constexpr double prior = 1 / (clock_deviation * clock_deviation);
    double clock = 0;
    // Gauss-Newton steps over a span that grows with what is known, so that no tilt wraps.
    int symbols = std::clamp(first_span / d_link.symbol_len(), 1, all);
    for (int whole_passes = 0; whole_passes < most_whole_passes;
         symbols = std::min(4 * symbols, all)) {
        const auto [gradient, curvature] =
            HWY_DYNAMIC_DISPATCH(sum_untilted)(d_tables, symbols, clock);
        const double step = (gradient - clock * prior) / (curvature + prior);
        clock += step;
        if (symbols == all && std::abs(step) * d_largest_tilt < small_turn) {
            vector_math::add_scaled(d_tables.moments, cf(0, -step), d_tables.sums);
            return clock;
        }
        whole_passes += symbols == all;
    }
    clock = std::abs(clock) < 100 * clock_deviation ? clock : 0;
    HWY_DYNAMIC_DISPATCH(sum_untilted)(d_tables, all, clock);
    return clock;
}

void pilot_matcher::observe(std::span<phase_observation> observations)
{
    HWY_DYNAMIC_DISPATCH(sums_to_polar)(d_tables);
    for (std::size_t symbol = 0; symbol < observations.size(); ++symbol)
        observations[symbol] =
            phase_observation{time(symbol), d_tables.phases[symbol], 2 * d_tables.sizes[symbol]}
                .if_sound();
}

} // namespace gr::mimopilot::kernel
#endif
