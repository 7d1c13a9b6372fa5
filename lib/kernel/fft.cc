#include <gnuradio/mimopilot/kernel/fft.h>

#include <gnuradio/fft/fft.h>

#include <fftw3.h>

#include <array>
#include <map>
#include <mutex>

// Present if GNU Radio was built with FFTW's threads.
#pragma weak fftwf_init_threads

namespace gr::mimopilot::kernel {
namespace {

fftwf_complex* raw(const cf* data)
{
    return reinterpret_cast<fftwf_complex*>(const_cast<cf*>(data));
}

bool aligned(const cf* data)
{
    return fftwf_alignment_of(raw(data)[0]) == 0;
}

struct shared_plan {
    fftwf_plan plan = nullptr;
    int users = 0;
};

/*!
 * Planning takes a millisecond, and any number of threads may run one plan. The planner's mutex
 * guards this map, which is never destroyed, as a transform may outlive static objects.
 */
auto& plans()
{
    static auto& all = *new std::map<std::array<int, 5>, shared_plan>;
    return all;
}

} // namespace

fft::fft(int size, direction sign, fft_batch batch)
{
    const int in_stride = batch.in_stride ? batch.in_stride : size;
    const int out_stride = batch.out_stride ? batch.out_stride : size;
    if (size == 0 || batch.count == 0)
        return;
    d_in_size = std::size_t(batch.count - 1) * in_stride + size;
    d_out_size = std::size_t(batch.count - 1) * out_stride + size;
    d_in.resize(d_in_size);
    d_out.resize(d_out_size);

    const std::scoped_lock lock(gr::fft::planner::mutex());
    const int fftw_sign = sign == direction::forward ? FFTW_FORWARD : FFTW_BACKWARD;
    auto& shared = plans()[{size, fftw_sign, batch.count, in_stride, out_stride}];
    if (shared.users++ == 0) {
        // Before any planning, or GNU Radio would reject and overwrite the user's stored wisdom.
        if (fftwf_init_threads)
            fftwf_init_threads();
        // Wisdom that GNU Radio's own blocks have measured would change the plan from run to run.
        char* wisdom = fftwf_export_wisdom_to_string();
        fftwf_forget_wisdom();
        shared.plan = fftwf_plan_many_dft(1, &size, batch.count, raw(d_in.data()), nullptr, 1,
                                          in_stride, raw(d_out.data()), nullptr, 1, out_stride,
                                          fftw_sign, FFTW_ESTIMATE);
        fftwf_import_wisdom_from_string(wisdom);
        std::free(wisdom);
    }
    d_plan = shared.plan;
}

fft::~fft()
{
    if (!d_plan)
        return;
    const std::scoped_lock lock(gr::fft::planner::mutex());
    const auto found =
        std::ranges::find(plans(), d_plan, [](const auto& entry) { return entry.second.plan; });
    if (--found->second.users == 0) {
        fftwf_destroy_plan(d_plan);
        plans().erase(found);
    }
}

void fft::operator()(const cf* in, cf* out)
{
    if (!d_plan)
        return;
    if (!aligned(in)) {
        std::copy_n(in, d_in_size, d_in.data());
        in = d_in.data();
    }
    if (aligned(out)) {
        fftwf_execute_dft(d_plan, raw(in), raw(out));
        return;
    }
    // Copied in first, so that the gaps of a strided batch keep their values.
    std::copy_n(out, d_out_size, d_out.data());
    fftwf_execute_dft(d_plan, raw(in), raw(d_out.data()));
    std::copy_n(d_out.data(), d_out_size, out);
}

} // namespace gr::mimopilot::kernel
