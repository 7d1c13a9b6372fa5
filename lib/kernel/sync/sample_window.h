#pragma once

#include <gnuradio/mimopilot/kernel/buffer.h>

#include <cstdint>

namespace gr::mimopilot::kernel {

//! The recent samples of every antenna, addressed by their index in the stream.
class sample_window
{
public:
    sample_window(int antennas, std::size_t capacity)
        : d_antennas(antennas), d_capacity(capacity), d_samples(antennas * capacity)
    {
    }

    const cf* at(int antenna, std::int64_t index) const
    {
        return d_samples.data() + antenna * d_capacity + (index - d_begin);
    }
    cf* at(int antenna, std::int64_t index) { return storage(antenna) + (index - d_begin); }
    std::int64_t end() const { return d_begin + std::int64_t(d_size); }
    std::size_t room() const { return d_capacity - d_size; }

    void append(std::span<const cf* const> antennas, std::size_t count)
    {
        for (int antenna = 0; antenna < d_antennas; ++antenna)
            std::copy_n(antennas[antenna], count, storage(antenna) + d_size);
        d_size += count;
    }
    void append_zeros(std::size_t count)
    {
        for (int antenna = 0; antenna < d_antennas; ++antenna)
            std::fill_n(storage(antenna) + d_size, count, cf());
        d_size += count;
    }
    void forget_before(std::int64_t index)
    {
        const auto count = std::size_t(std::clamp(index, d_begin, end()) - d_begin);
        if (count == 0)
            return;
        for (int antenna = 0; antenna < d_antennas; ++antenna)
            std::copy(storage(antenna) + count, storage(antenna) + d_size, storage(antenna));
        d_begin += count;
        d_size -= count;
    }
    void restart_at(std::int64_t index)
    {
        d_begin = index;
        d_size = 0;
    }

private:
    cf* storage(int antenna) { return d_samples.data() + antenna * d_capacity; }

    int d_antennas;
    std::size_t d_capacity;
    buffer<cf> d_samples;
    std::int64_t d_begin = 0;
    std::size_t d_size = 0;
};

} // namespace gr::mimopilot::kernel
