#pragma once

#include <gnuradio/mimopilot/kernel/buffer.h>

namespace gr::mimopilot::kernel::simulation {

//! The most samples worked on at once, so that they stay in the first-level cache.
inline constexpr int block_len = 512;

//! Complex samples as separate real and imaginary arrays.
struct planes {
    float* re;
    float* im;

    planes operator+(int offset) const { return {re + offset, im + offset}; }
    planes operator-(int offset) const { return *this + -offset; }
    cf operator[](int index) const { return {re[index], im[index]}; }
};

inline void clear(planes samples, int count)
{
    std::fill_n(samples.re, count, 0.f);
    std::fill_n(samples.im, count, 0.f);
}

//! The ranges may overlap.
inline void copy(planes from, planes to, int count)
{
    std::memmove(to.re, from.re, count * sizeof(float));
    std::memmove(to.im, from.im, count * sizeof(float));
}

//! A block of samples for each antenna, with at least `history` earlier ones in front of it.
class antenna_blocks
{
public:
    explicit antenna_blocks(int antennas, int history = 0)
        : d_antennas(antennas), d_history((history + 15) / 16 * 16),
          d_values(2 * antennas * stride())
    {
    }

    int antennas() const { return d_antennas; }
    planes operator[](int antenna)
    {
        float* re = d_values.data() + 2 * antenna * stride() + d_history;
        return {re, re + stride()};
    }
    void clear(int count)
    {
        for (int antenna = 0; antenna < d_antennas; ++antenna)
            simulation::clear((*this)[antenna], count);
    }
    //! The block's first `count` samples become history.
    void advance(int count)
    {
        for (int antenna = 0; antenna < d_antennas; ++antenna) {
            const planes oldest = (*this)[antenna] - d_history;
            copy(oldest + count, oldest, d_history);
        }
    }

private:
    // The slack lets vectors run past a block without touching the next one's history.
    std::size_t stride() const { return d_history + block_len + 16; }

    int d_antennas;
    int d_history;
    buffer<float> d_values;
};

} // namespace gr::mimopilot::kernel::simulation
