#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/detector/demap.cc"
#include <hwy/foreach_target.h>

#include "soft_bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE {
namespace {

using namespace detection;

template <typename Points>
struct demapper {
    //! The exact max-log LLRs of one axis, in rows `bins` apart. `weight` is −SINR on the grid.
    static HWY_INLINE void demap_axis(real x, real weight, quantiser scale, std::int8_t* llrs,
                                      std::size_t bins)
    {
        const real miss = Points::miss(x);
        for (int bit = 0; bit < Points::axis_bits - 1; ++bit) {
            const real opposite = hn::Abs(x) + all(1);
            const real margin = (opposite - miss) * (opposite + miss);
            scale.store(hn::CopySign(margin, x) * weight, llrs + bit * bins);
            x = Points::fold(x, bit);
        }
        scale.store(x * all(4) * weight, llrs + (Points::axis_bits - 1) * bins);
    }

    //! Returns the sum of the squared distances to the nearest points.
    static float demap_stream(const detector_state& state, rx_frame& frame, int stream,
                              quantiser scale)
    {
        const std::size_t bins = state.link->fft_len, symbols = state.link->data.symbols;
        const int last = last_vector(*state.link);
        const real to_grid = all(std::sqrt(Points::power));
        real errors = all(0);
        for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
            const std::size_t line = stream * symbols + symbol;
            const cf* equalised = &frame.equalised[line * bins];
            const float* sinr = &state.sinr[line * state.stride];
            const std::uint8_t* is_data = &state.is_data[symbol * state.stride];
            std::int8_t* llrs = &frame.llrs[line * Points::bits * bins];
            for (int bin = last; bin >= 0; bin -= lane_count) {
                const complex x = load(equalised + bin) * to_grid;
                const real weight = hn::Load(tones, sinr + bin) * all(-1 / Points::power);
                demap_axis(x.re, weight, scale, llrs + bin, bins);
                if (Points::axes == 2)
                    demap_axis(x.im, weight, scale, llrs + Points::axis_bits * bins + bin, bins);
                errors += hn::IfThenElseZero(load(is_data + bin), Points::squared_miss(x));
            }
        }
        return sum_of_lanes(errors) / Points::power;
    }

    // Each user has its own code word and so its own scale: a strong one cannot mute a weak one.
    static void run(const detector_state& state, rx_frame& frame)
    {
        for (int user = 0; user < state.link->users(); ++user) {
            const int first = state.first_stream[user], end = state.first_stream[user + 1];
            const float count = (end - first) * state.tones();
            const auto totals = state.total_sinr.begin();
            const float mean_sinr = std::accumulate(totals + first, totals + end, 0.f) / count;
            const quantiser scale(mean_sinr * Points::mean_llr);
            float errors = 0;
            for (int stream = first; stream < end; ++stream)
                errors += demap_stream(state, frame, stream, scale);
            frame.evm[user] = std::sqrt(errors / count);
        }
    }
};

void demap_frame(const detector_state& state, rx_frame& frame)
{
    run_for_modulation<demapper>(*state.link, state, frame);
}

} // namespace
} // namespace gr::mimopilot::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel {

HWY_EXPORT(demap_frame);

void demap(const detector_state& state, rx_frame& frame)
{
    HWY_DYNAMIC_DISPATCH(demap_frame)(state, frame);
}

} // namespace gr::mimopilot::kernel
#endif
