#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/detector/joint_search.cc"
#include <hwy/foreach_target.h>

#include "soft_bits-inl.h"
#include "whitened-inl.h"

#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE {
namespace {

using namespace detection;

/*!
 * The channel of one of two streams, split into a multiple of the other's and an orthogonal rest:
 *
 *     |y − h·x − h'·x'|² = |h'|²·|h'ᴴy/|h'|² − leak·x − x'|² + |rest|²·|x|² − 2·Re(x*·restᴴy) + c
 *
 * So for each x the best x' is the point nearest to one number.
 */
struct split_channel {
    const complex* other;
    complex* rest;
    complex leak;
    real other_power, inverse_other_power, rest_power;

    HWY_INLINE void split(const complex* own, const complex* other_stream, int rx)
    {
        other = other_stream;
        other_power = dot(other, other, rx);
        inverse_other_power = hn::IfThenElseZero(other_power > all(1e-12f), all(1) / other_power);
        leak = inner(other, own, rx) * inverse_other_power;
        for (int r = 0; r < rx; ++r)
            rest[r] = mul_add(other[r], -leak, own[r]);
        // Once more, for what rounding left.
        add_multiple(other, -inner(other, rest, rx) * inverse_other_power, rest, rx);
        rest_power = dot(rest, rest, rx);
    }
};

template <typename Points>
struct joint_search {
    static constexpr int levels = Points::levels;
    static constexpr float far = 1e38f;

    //! The least metric that each level of I and of Q can reach, on the constellation's grid.
    struct level_metrics {
        real axis[2][levels];
    };

    static HWY_INLINE level_metrics search(const split_channel& channel, complex leak,
                                           complex along_other, complex along_rest)
    {
        level_metrics best;
        real own_q[levels];
        const auto own = [&](real level, real along) HWY_ATTR {
            return level * hn::MulSub(channel.rest_power, level, along + along);
        };
        for (int q = 0; q < levels; ++q) {
            best.axis[1][q] = all(far);
            own_q[q] = own(all(2 * q + 1 - levels), along_rest.im);
        }
        for (int i = 0; i < levels; ++i) {
            const real in_phase = all(2 * i + 1 - levels);
            const real own_i = own(in_phase, along_rest.re);
            const complex left{hn::NegMulAdd(leak.re, in_phase, along_other.re),
                               hn::NegMulAdd(leak.im, in_phase, along_other.im)};
            if (Points::axes == 1) {
                best.axis[0][i] =
                    hn::MulAdd(Points::squared_miss(left), channel.other_power, own_i);
                continue;
            }
            real least = all(far);
            for (int q = 0; q < levels; ++q) {
                const real quadrature = all(2 * q + 1 - levels);
                const real miss =
                    Points::squared_miss({hn::MulAdd(leak.im, quadrature, left.re),
                                          hn::NegMulAdd(leak.re, quadrature, left.im)});
                const real metric = hn::MulAdd(miss, channel.other_power, own_i + own_q[q]);
                least = hn::Min(least, metric);
                best.axis[1][q] = hn::Min(best.axis[1][q], metric);
            }
            best.axis[0][i] = least;
        }
        return best;
    }

    static HWY_INLINE real llr(const level_metrics& best, int bit)
    {
        const real* metrics = best.axis[bit / Points::axis_bits];
        const int place = Points::axis_bits - 1 - bit % Points::axis_bits;
        real least[2] = {all(far), all(far)};
        for (int level = 0; level < levels; ++level) {
            real& side = least[(level ^ level >> 1) >> place & 1];
            side = hn::Min(side, metrics[level]);
        }
        return (least[1] - least[0]) * all(1 / Points::power);
    }

    //! For each stream. Its SNR with the other one absent bounds what the search can find.
    static std::array<quantiser, 2> scales(const detector_state& state, whitened_tones& input)
    {
        const layout& link = *state.link;
        float snr[2] = {};
        for (int bin = 0; bin < link.fft_len; bin += lane_count) {
            input.move_to(bin);
            for (int k = 0; k < 2; ++k) {
                const real power = dot(input.channel(k), input.channel(k), link.rx_antennas);
                snr[k] += sum_of_lanes(hn::IfThenElseZero(load(&state.is_data[bin]), power));
            }
        }
        if (link.users() == 1)
            snr[0] = snr[1] = (snr[0] + snr[1]) / 2;
        const float to_mean = Points::mean_llr / link.data.data_tones;
        return {quantiser(snr[0] * to_mean), quantiser(snr[1] * to_mean)};
    }

    static void run(detector_state& state, rx_frame& frame)
    {
        const layout& link = *state.link;
        const int rx = link.rx_antennas;
        const std::size_t symbols = link.data.symbols, bins = link.fft_len;
        const real to_grid = all(std::sqrt(Points::power));
        arena memory{state.scratch.data()};
        whitened_tones input(link, rx, frame, memory);
        auto* received = memory.take<complex>(rx);
        split_channel channels[2];
        for (auto& channel : channels)
            channel.rest = memory.take<complex>(rx);
        const auto scale = scales(state, input);

        for (int bin = last_vector(link); bin >= 0; bin -= lane_count) {
            const real frequency = hn::Load(tones, &state.frequency[bin]);
            input.move_to(bin);
            for (int k = 0; k < 2; ++k)
                channels[k].split(input.channel(k), input.channel(1 - k), rx);
            for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
                for (int r = 0; r < rx; ++r)
                    received[r] = input.received(r, symbol) * to_grid;
                complex turn[2];
                turn[0] = turn[1] = phasor_or_zero(frame.rotations[symbol], frequency);
                if (link.users() == 2)
                    turn[1] = phasor_or_zero(frame.rotations[symbols + symbol], frequency);
                for (int k = 0; k < 2; ++k) {
                    const split_channel& channel = channels[k];
                    const complex other_back = conj(turn[1 - k]);
                    const complex along_other = inner(channel.other, received, rx) * other_back *
                                                channel.inverse_other_power;
                    const level_metrics best =
                        search(channel, channel.leak * turn[k] * other_back, along_other,
                               inner(channel.rest, received, rx) * conj(turn[k]));
                    const std::size_t line = k * symbols + symbol;
                    const mask known =
                        hn::Load(tones, &state.sinr[line * state.stride + bin]) > all(0);
                    const mask keep = hn::And(known, hn::IsFinite(norm(along_other)));
                    for (int bit = 0; bit < Points::bits; ++bit)
                        scale[k].store(hn::IfThenElseZero(keep, llr(best, bit)),
                                       &frame.llrs[(line * Points::bits + bit) * bins + bin]);
                }
            }
        }
    }
};

void search_frame(detector_state& state, rx_frame& frame)
{
    run_for_modulation<joint_search>(*state.link, state, frame);
}

} // namespace
} // namespace gr::mimopilot::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel {

HWY_EXPORT(search_frame);

void search_jointly(detector_state& state, rx_frame& frame)
{
    HWY_DYNAMIC_DISPATCH(search_frame)(state, frame);
}

} // namespace gr::mimopilot::kernel
#endif
