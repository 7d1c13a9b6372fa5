#include <gnuradio/mimopilot/kernel/fft.h>

#include <gnuradio/fft/fft.h>

#include <fftw3.h>

#include <mutex>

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
    // Wisdom that GNU Radio's own blocks have measured would change the plan from run to run.
    char* wisdom = fftwf_export_wisdom_to_string();
    fftwf_forget_wisdom();
    d_plan = fftwf_plan_many_dft(
        1, &size, batch.count, raw(d_in.data()), nullptr, 1, in_stride, raw(d_out.data()), nullptr,
        1, out_stride, sign == direction::forward ? FFTW_FORWARD : FFTW_BACKWARD, FFTW_ESTIMATE);
    fftwf_import_wisdom_from_string(wisdom);
    std::free(wisdom);
}

fft::~fft()
{
    const std::scoped_lock lock(gr::fft::planner::mutex());
    if (d_plan)
        fftwf_destroy_plan(d_plan);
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
