#include "frame_messages.h"
#include "stage_block.h"

#include <gnuradio/mimopilot/cfo_estimator.h>
#include <gnuradio/mimopilot/channel_estimator.h>
#include <gnuradio/mimopilot/deframer.h>
#include <gnuradio/mimopilot/detector.h>
#include <gnuradio/mimopilot/frame_decoder.h>
#include <gnuradio/mimopilot/kernel/cfo_estimator.h>
#include <gnuradio/mimopilot/kernel/channel_estimator.h>
#include <gnuradio/mimopilot/kernel/deframer.h>
#include <gnuradio/mimopilot/kernel/detector.h>
#include <gnuradio/mimopilot/kernel/frame_decoder.h>
#include <gnuradio/mimopilot/kernel/phase_tracker.h>
#include <gnuradio/mimopilot/phase_tracker.h>

namespace gr::mimopilot {
namespace {

using kernel::cf;
using kernel::layout_ptr;

//! A frame, and the ways in which its buffers travel between blocks.
struct frame_streams {
    explicit frame_streams(const kernel::layout& link) : frame(link) {}

    timed_frame frame;
    const port samples = port::of<cf>(frame.samples);
    const port training = port::of<cf>(frame.training);
    const port grid = port::of<cf>(frame.grid);
    const port cir = port::of<cf>(frame.cir);
    const port csi = port::of<cf>(frame.csi);
    const port metrics =
        port::of<float>(frame.noise, frame.rotations, frame.drift, frame.evm, frame.cir);
    const port llrs = port::of<std::int8_t>(frame.llrs);
};

using port_list = std::initializer_list<const port frame_streams::*>;

//! A receive kernel between two lists of ports. The `frame_info` tag is read from the last input.
template <typename Interface, typename Kernel>
class receive_stage : public Interface, public stage_block
{
public:
    receive_stage(const char* name, const layout_ptr& link, port_list inputs, port_list outputs,
                  bool needs_data = false)
        : gr::block(name, no_streams(), no_streams()), d_link(link), d_streams(*link)
    {
        if (link->data.symbols > 0 || !needs_data)
            d_kernel.emplace(link);
        set_inputs(select(inputs), names().frame_info);
        set_outputs(select(outputs));
    }

protected:
    void process(const pmt::pmt_t& tag, std::int64_t index) override
    {
        read_info_tag(tag, index * d_link->frame_len, d_streams.frame);
        if (d_kernel)
            d_kernel->process(d_streams.frame);
        tag_frame(names().frame_info, info_tag(d_streams.frame));
    }

    const layout_ptr d_link;
    frame_streams d_streams;

private:
    ports select(port_list list) const
    {
        ports selected;
        for (const auto member : list)
            selected.push_back(d_streams.*member);
        return selected;
    }

    std::optional<Kernel> d_kernel;
};

constexpr auto samples = &frame_streams::samples, training = &frame_streams::training,
               grid = &frame_streams::grid, cir = &frame_streams::cir, csi = &frame_streams::csi,
               metrics = &frame_streams::metrics, llrs = &frame_streams::llrs;

class detector_impl final : public receive_stage<detector, kernel::detector>
{
public:
    explicit detector_impl(const layout_ptr& link)
        : gr::block("detector", no_streams(), no_streams()),
          receive_stage("detector", link, {metrics, csi, grid}, {}, true),
          d_symbols(data_symbol_count(*link))
    {
        set_outputs({d_streams.metrics, d_streams.llrs, port::of<cf>(d_symbols)}, 1);
    }

private:
    void process(const pmt::pmt_t& tag, std::int64_t index) override
    {
        receive_stage::process(tag, index);
        if (outputs_connected() == 3)
            copy_data_symbols(*d_link, d_streams.frame, d_symbols);
    }

    kernel::buffer<cf> d_symbols;
};

class frame_decoder_impl final : public receive_stage<frame_decoder, kernel::frame_decoder>
{
public:
    explicit frame_decoder_impl(const layout_ptr& link)
        : gr::block("frame_decoder", no_streams(), no_streams()),
          receive_stage("frame_decoder", link, {metrics, llrs}, {}, true), d_link(link),
          d_reporter(link)
    {
        frame_messages::add_ports(*this);
    }

private:
    void process(const pmt::pmt_t& tag, std::int64_t index) override
    {
        receive_stage::process(tag, index);
        const timed_frame& frame = d_streams.frame;
        d_messages.address(*this);
        d_messages.make(*d_link, frame,
                        d_messages.needs_report() ? &d_reporter.measure(frame) : nullptr);
        d_messages.publish(*this);
    }

    const layout_ptr d_link;
    kernel::reporter d_reporter;
    frame_messages d_messages;
};

template <typename Interface, typename Kernel>
auto make_stage(const char* name, const layout_ptr& link, port_list inputs, port_list outputs)
{
    return gnuradio::make_block_sptr<receive_stage<Interface, Kernel>>(name, link, inputs, outputs);
}

} // namespace

cfo_estimator::sptr cfo_estimator::make(layout_ptr link)
{
    return make_stage<cfo_estimator, kernel::cfo_estimator>("cfo_estimator", link, {samples},
                                                            {samples});
}

deframer::sptr deframer::make(layout_ptr link)
{
    return make_stage<deframer, kernel::deframer>("deframer", link, {samples}, {training, grid});
}

channel_estimator::sptr channel_estimator::make(layout_ptr link)
{
    return make_stage<channel_estimator, kernel::channel_estimator>("channel_estimator", link,
                                                                    {training}, {cir});
}

phase_tracker::sptr phase_tracker::make(layout_ptr link)
{
    return make_stage<phase_tracker, kernel::phase_tracker>("phase_tracker", link,
                                                            {cir, training, grid}, {metrics, csi});
}

detector::sptr detector::make(layout_ptr link)
{
    return gnuradio::make_block_sptr<detector_impl>(link);
}

frame_decoder::sptr frame_decoder::make(layout_ptr link)
{
    return gnuradio::make_block_sptr<frame_decoder_impl>(link);
}

} // namespace gr::mimopilot
