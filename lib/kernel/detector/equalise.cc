#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/detector/equalise.cc"
#include <hwy/foreach_target.h>

#include "linear_filter-inl.h"
#include "whitened-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE {
namespace {

using namespace detection;

//! Stores estimates with their SINRs, and erases those that are not data or not to be believed.
class estimate_writer
{
public:
    HWY_INLINE estimate_writer(detector_state& state, rx_frame& frame, arena& memory)
        : d_symbols(state.link->data.symbols), d_bins(state.link->fft_len), d_stride(state.stride),
          d_is_data(state.is_data.data()), d_equalised(frame.equalised.data()),
          d_sinr(state.sinr.data()), d_totals(memory.take<real>(state.total_sinr.size()))
    {
        for (std::size_t stream = 0; stream < state.total_sinr.size(); ++stream)
            d_totals[stream] = all(0);
    }

    HWY_INLINE void write(int stream, int symbol, int bin, complex estimate, real sinr) const
    {
        const mask keep =
            hn::And(load(d_is_data + symbol * d_stride + bin), norm(estimate) < all(1e12f));
        const std::size_t line = stream * d_symbols + symbol;
        sinr = hn::IfThenElseZero(keep, sinr);
        store(only(keep, estimate), d_equalised + line * d_bins + bin);
        hn::Store(sinr, tones, d_sinr + line * d_stride + bin);
        d_totals[stream] += sinr;
    }

    HWY_INLINE void sum_up(std::span<float> total_sinr) const
    {
        for (std::size_t stream = 0; stream < total_sinr.size(); ++stream)
            total_sinr[stream] = sum_of_lanes(d_totals[stream]);
    }

private:
    const std::size_t d_symbols, d_bins, d_stride;
    const std::uint8_t* const d_is_data;
    cf* const d_equalised;
    float* const d_sinr;
    real* const d_totals;
};

// A rotation turns whole columns of the channel, so one set of weights serves the frame.
HWY_INLINE void equalise_multiplex(detector_state& state, rx_frame& frame, detector_shape shape)
{
    const layout& link = *state.link;
    const int rx = shape.rx, users = shape.users, symbols = link.data.symbols;
    arena memory{state.scratch.data()};
    whitened_tones input(link, rx, frame, memory);
    linear_filter<complex> filter(link.detector, shape, memory);
    const estimate_writer output(state, frame, memory);
    auto* received = memory.take<complex>(rx);

    for (int bin = last_vector(link); bin >= 0; bin -= lane_count) {
        const real frequency = hn::Load(tones, &state.frequency[bin]);
        input.move_to(bin);
        filter.solve(input.channel(0));
        for (int symbol = 0; symbol < symbols; ++symbol) {
            for (int r = 0; r < rx; ++r)
                received[r] = input.received(r, symbol);
            for (int user = 0, k = 0; user < users; ++user) {
                const complex back =
                    conj(phasor(frame.rotations[user * symbols + symbol], frequency));
                const int end = user + 1 == users ? shape.streams : state.first_stream[user + 1];
                for (; k < end; ++k)
                    output.write(k, symbol, bin, filter.estimate(k, received) * back,
                                 filter.sinr(k));
            }
        }
    }
    output.sum_up(state.total_sinr);
}

// With a user's rotations p₀, p₁ of a pair of symbols, and x₀, x₁ from its first antenna,
//     (y₀, y₁) = Σ_users (p₀·h₀, p₁·h₁) · (x₀, x₁·p₁/p₀)
// as quaternions. A user with one antenna has h₁ = 0.
HWY_INLINE void equalise_alamouti(detector_state& state, rx_frame& frame, detector_shape shape)
{
    const layout& link = *state.link;
    const int rx = shape.rx, users = shape.users, symbols = link.data.symbols;
    arena memory{state.scratch.data()};
    whitened_tones input(link, rx, frame, memory);
    linear_filter<quaternion> filter(link.detector, shape, memory);
    const estimate_writer output(state, frame, memory);
    auto* received = memory.take<quaternion>(rx);
    auto* channel = memory.take<quaternion>(users * rx);
    auto* back = memory.take<complex>(users);

    for (int bin = last_vector(link); bin >= 0; bin -= lane_count) {
        const real frequency = hn::Load(tones, &state.frequency[bin]);
        input.move_to(bin);
        for (int symbol = 0; symbol < symbols; symbol += 2) {
            for (int user = 0, tx = 0; user < users; tx += link.user_antennas[user++]) {
                const symbol_rotation* pair = &frame.rotations[user * symbols + symbol];
                const complex first = phasor_or_zero(pair[0], frequency);
                const complex second = phasor_or_zero(pair[1], frequency);
                back[user] = first * conj(second);
                const complex* h = input.channel(tx);
                const bool coded = link.user_antennas[user] == 2;
                for (int r = 0; r < rx; ++r)
                    channel[user * rx + r] = {h[r] * first,
                                              coded ? h[rx + r] * second : zero<complex>()};
            }
            filter.solve(channel);
            for (int r = 0; r < rx; ++r)
                received[r] = {input.received(r, symbol), input.received(r, symbol + 1)};
            for (int user = 0; user < users; ++user) {
                const quaternion word = filter.estimate(user, received);
                const complex sent = word.b * back[user];
                const bool coded = link.user_antennas[user] == 2;
                const real sinr = hn::IfThenElseZero(norm(back[user]) > all(0), filter.sinr(user));
                output.write(user, symbol, bin, word.a, sinr);
                output.write(user, symbol + 1, bin, coded ? -conj(sent) : sent, sinr);
            }
        }
    }
    output.sum_up(state.total_sinr);
}

// With its shape as a constant, a pass has its short loops unrolled.
template <auto Pass, detector_shape Shape>
HWY_NOINLINE void unrolled(detector_state& state, rx_frame& frame)
{
    Pass(state, frame, Shape);
}

template <auto Pass, detector_shape... Common>
HWY_NOINLINE void run_pass(detector_state& state, rx_frame& frame)
{
    if (!((state.shape == Common && (unrolled<Pass, Common>(state, frame), true)) || ...))
        Pass(state, frame, state.shape);
}

void equalise_frame(detector_state& state, rx_frame& frame)
{
    constexpr detector_shape one_by_one{1, 1, 1}, two_by_two{2, 2, 1}, two_users{2, 2, 2};
    if (state.link->coding.alamouti)
        run_pass<equalise_alamouti, two_users>(state, frame);
    else
        run_pass<equalise_multiplex, one_by_one, two_by_two>(state, frame);
}

} // namespace
} // namespace gr::mimopilot::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel {

HWY_EXPORT(equalise_frame);

void equalise(detector_state& state, rx_frame& frame)
{
    HWY_DYNAMIC_DISPATCH(equalise_frame)(state, frame);
}

} // namespace gr::mimopilot::kernel
#endif
