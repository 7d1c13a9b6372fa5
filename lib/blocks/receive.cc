#include "antenna_block.h"
#include "frame_pool.h"

#include <gnuradio/mimopilot/frame_sync.h>
#include <gnuradio/mimopilot/receiver.h>

namespace gr::mimopilot {
namespace {

using kernel::cf;
using kernel::layout_ptr;

class frame_sync_impl final : public antenna_block<frame_sync>
{
public:
    explicit frame_sync_impl(const layout_ptr& link)
        : gr::block("frame_sync", no_streams(), no_streams()), antenna_block(link), d_frame(*link)
    {
        set_outputs({port::of<cf>(d_frame.samples)});
    }

private:
    bool next_frame(work_input&) override
    {
        if (!find_frame(d_frame))
            return false;
        tag_frame(names().frame_info, info_tag(d_frame));
        return true;
    }

    timed_frame d_frame;
};

class receiver_impl final : public antenna_block<receiver>
{
public:
    receiver_impl(const layout_ptr& link, int threads)
        : gr::block("receiver", no_streams(), no_streams()), antenna_block(link),
          d_pool(link, threads),
          d_csi(std::size_t(link->rx_antennas) * link->tx_antennas() * link->fft_len),
          d_symbols(data_symbol_count(*link))
    {
        set_outputs({port::of<cf>(d_csi), port::of<cf>(d_symbols)}, 2);
        frame_messages::add_ports(*this);
    }

private:
    void restart() override
    {
        antenna_block::restart();
        d_pool.clear();
    }

    bool ended() const override { return antenna_block::ended() && d_pool.empty(); }

    bool next_frame(work_input&) override
    {
        while (!d_pool.finished()) {
            if (d_pool.full()) {
                d_pool.help();
            } else if (find_frame(d_pool.vacant())) {
                d_pool.submit(*this, outputs_connected());
            } else if (d_pool.empty()) {
                return false;
            } else if (input_waits()) {
                // The scheduler calls again at once, so frames may stay in the pool.
                d_pool.delegate();
                return false;
            } else {
                d_pool.help();
            }
        }
        deliver(*d_pool.finished());
        d_pool.release();
        return true;
    }

    void end_work() override { d_outbox.publish(*this); }

    void deliver(const frame_job& job)
    {
        d_outbox.append(job.messages);
        if (job.outputs > 0) {
            std::ranges::copy(job.csi, d_csi.begin());
            tag_frame(names().frame_info, job.tag);
        }
        if (job.outputs > 1)
            std::ranges::copy(job.symbols, d_symbols.begin());
    }

    frame_pool d_pool;
    frame_messages d_outbox; //!< Sent together, as waking the reader costs a fifth of a frame
    kernel::buffer<cf> d_csi, d_symbols;
};

} // namespace

frame_sync::sptr frame_sync::make(layout_ptr link)
{
    return gnuradio::make_block_sptr<frame_sync_impl>(link);
}

receiver::sptr receiver::make(layout_ptr link, int threads)
{
    return gnuradio::make_block_sptr<receiver_impl>(link, threads);
}

} // namespace gr::mimopilot
