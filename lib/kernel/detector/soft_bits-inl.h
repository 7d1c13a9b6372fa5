// Compiled once for each vector target.
#if defined(MIMOPILOT_DETECTOR_SOFT_BITS) == defined(HWY_TARGET_TOGGLE)
#ifdef MIMOPILOT_DETECTOR_SOFT_BITS
#undef MIMOPILOT_DETECTOR_SOFT_BITS
#else
#define MIMOPILOT_DETECTOR_SOFT_BITS
#endif

#include "algebra-inl.h"

#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE::detection {

//! A Gray-mapped constellation, on the grid where each axis has its levels at the odd integers.
template <int Bits>
struct constellation {
    static constexpr int bits = Bits;
    static constexpr int axes = Bits == 1 ? 1 : 2;
    static constexpr int axis_bits = Bits / axes;
    static constexpr int levels = 1 << axis_bits;
    static constexpr float power = axes * (levels * levels - 1) / 3.f;
    //! The mean |LLR| without noise, at an SINR of 1. Bit i lies 1 to levels/2^(i+1) steps of 2
    //! from the nearest level that has its opposite.
    static constexpr float mean_llr = [] {
        float sum = 0;
        for (int steps = levels / 2; steps > 0; steps /= 2)
            sum += 4 * (steps + 1) * (2 * steps + 1) / 6.f;
        return sum / axis_bits / power;
    }();

    //! From a bit's signed distance to its boundary, positive for a one, to the next bit's.
    static HWY_INLINE real fold(real x, int bit) { return all(levels >> (bit + 1)) - hn::Abs(x); }

    //! The distance to the nearest level, with either sign.
    static HWY_INLINE real miss(real x)
    {
        for (int bit = 0; bit < axis_bits; ++bit)
            x = fold(x, bit);
        return x;
    }

    //! The squared distance to the nearest point.
    static HWY_INLINE real squared_miss(complex x)
    {
        return norm(complex{miss(x.re), axes == 2 ? miss(x.im) : x.im});
    }
};

//! Calls `Pass<constellation>::run(arguments...)` for the link's modulation.
template <template <typename> class Pass, typename... Arguments>
void run_for_modulation(const layout& link, Arguments&... arguments)
{
    switch (link.coding.bits_per_tone) {
    case 1:
        return Pass<constellation<1>>::run(arguments...);
    case 2:
        return Pass<constellation<2>>::run(arguments...);
    case 4:
        return Pass<constellation<4>>::run(arguments...);
    case 6:
        return Pass<constellation<6>>::run(arguments...);
    default:
        return Pass<constellation<8>>::run(arguments...);
    }
}

//! Turns natural-log LLRs into bytes, at a scale that suits their expected mean size.
class quantiser
{
public:
    explicit quantiser(float mean_llr)
        : d_steps(mean_llr * full_steps > largest_mean ? largest_mean / mean_llr : full_steps)
    {
    }

    HWY_INLINE void store(real llr, std::int8_t* bytes) const
    {
        // Up to half a step of what the scale took is given back, so that no sign is lost.
        const real size = hn::Abs(llr);
        const real returned = hn::Min(size * all(full_steps - d_steps), all(0.51f));
        const real steps = hn::Min(hn::MulAdd(size, all(d_steps), returned), all(127));
        // Adding 1.5·2²³ rounds, and leaves the integer in the float's lowest byte.
        const real rounded = hn::CopySignToAbs(steps, llr) + all(0x1.8p23f);
        const hn::Rebind<std::uint8_t, tone_tag> narrow;
        const auto words = hn::BitCast(hn::RebindToUnsigned<tone_tag>(), rounded);
        hn::StoreU(hn::TruncateTo(narrow, words), narrow, reinterpret_cast<std::uint8_t*>(bytes));
    }

private:
    static constexpr float full_steps = 4, largest_mean = 24;
    float d_steps;
};

} // namespace gr::mimopilot::kernel::HWY_NAMESPACE::detection
HWY_AFTER_NAMESPACE();

#endif
