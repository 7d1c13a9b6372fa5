#include "kernel/hopping/null_descent.h"

#include "kernel/hopping/null_cost.h"

namespace gr::mimopilot::kernel::hopping {

using namespace vector_math;

null_descent::null_descent(const layout& link)
    : d_link(link), d_times(window_len(link)), d_turned(d_times)
{
    for (std::size_t n = 0; n < d_times.size(); ++n)
        d_times[n] = n - (link.fft_len - 1) / 2.0f;
}

double null_descent::slope(in samples, int block, double offset)
{
    double total = 0;
    for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
        const auto window =
            row(samples, rx, d_link.frame_len).subspan(d_link.data_window(block), d_times.size());
        for (const int bin : row(d_link.hopping.null_bins, block, d_link.hopping.nulls)) {
            rotate(window, {}, 0, -offset - two_pi * bin / d_link.fft_len, d_turned);
            total += 2 * (std::conj(cd(sum(d_turned))) * cd(dot(d_times, d_turned))).imag();
        }
    }
    return total;
}

double null_descent::run(in samples)
{
    const double power = energy(samples) / d_link.frame_len;
    const double curvature = 2 * power * energy(d_times) * d_link.hopping.nulls;
    const double longest_step = 0.25 * two_pi / d_link.fft_len;
    double offset = 0;
    for (int block = 0; block < d_link.hopping.blocks && curvature > 0; ++block) {
        const double step = 2 * slope(samples, block, offset) / ((block + 2) * curvature);
        offset -= std::clamp(step, -longest_step, longest_step);
    }
    return offset;
}

} // namespace gr::mimopilot::kernel::hopping
