#pragma once

#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/buffer.h>

struct fftwf_plan_s;

namespace gr::mimopilot::kernel {

enum class direction { forward, inverse };

//! How the transforms of a batch lie in memory. A stride of zero means back to back.
struct fft_batch {
    int count = 1;
    int in_stride = 0;
    int out_stride = 0;
};

/*!
 * Unscaled, out-of-place FFTW transforms of any size and alignment.
 *
 * Plans are estimated, not timed, so results are the same in every run.
 */
class MIMOPILOT_API fft
{
public:
    fft(int size, direction sign, fft_batch batch = {});
    ~fft();
    fft(const fft&) = delete;
    fft& operator=(const fft&) = delete;

    void operator()(const cf* in, cf* out);

private:
    fftwf_plan_s* d_plan = nullptr;
    std::size_t d_in_size = 0;
    std::size_t d_out_size = 0;
    // Stand in for arrays that lack the alignment that FFTW planned for.
    buffer<cf> d_in;
    buffer<cf> d_out;
};

} // namespace gr::mimopilot::kernel
