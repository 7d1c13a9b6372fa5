#include "large_inputs.h"
#include "names.h"

#include <gnuradio/mimopilot/kernel/channel.h>
#include <gnuradio/mimopilot/mimo_channel.h>

#include <mutex>

namespace gr::mimopilot {
namespace {

using kernel::cf;

gr::io_signature::sptr antennas(int count)
{
    return gr::io_signature::make(count, count, sizeof(cf));
}

pmt::pmt_t to_message(const kernel::channel_truth& truth)
{
    auto message = pmt::make_dict();
    const auto add = [&](const char* key, const pmt::pmt_t& value) {
        message = pmt::dict_add(message, pmt::intern(key), value);
    };
    add("frame", pmt::from_long(truth.frame));
    add("arrival", pmt::from_long(truth.arrival));
    add("noise", pmt::from_double(truth.noise));
    add("taps", pmt::init_c32vector(truth.taps.size(), truth.taps));
    add("cfo", pmt::init_f64vector(truth.cfo.size(), truth.cfo));
    add("phase", pmt::init_f64vector(truth.phase.size(), truth.phase));
    add("delay", pmt::init_f64vector(truth.delay.size(), truth.delay));
    return message;
}

class mimo_channel_impl : public mimo_channel, public large_inputs
{
public:
    mimo_channel_impl(const kernel::channel_config& config, std::uint64_t seed)
        : gr::block("mimo_channel", antennas(config.tx_antennas()), antennas(config.rx_antennas)),
          d_channel(config, seed), d_in(config.tx_antennas()), d_out(config.rx_antennas)
    {
        set_tag_propagation_policy(TPP_DONT);
        for (int port = 0; port < config.rx_antennas; ++port)
            set_min_output_buffer(port, antenna_buffer_samples(config.rx_antennas));
        message_port_register_out(d_truth_port);
    }

    bool start() override
    {
        restore_rate();
        return true;
    }

    void set_snr_db(double snr_db) override
    {
        const std::lock_guard lock(d_mutex);
        d_channel.set_snr_db(snr_db);
    }
    void set_cfo(const std::vector<double>& cfo) override
    {
        const std::lock_guard lock(d_mutex);
        d_channel.set_cfo(cfo);
    }
    void set_linewidth_hz(const std::vector<double>& linewidth_hz) override
    {
        const std::lock_guard lock(d_mutex);
        d_channel.set_linewidth_hz(linewidth_hz);
    }

    void forecast(int, gr_vector_int& required) override
    {
        std::ranges::fill(required, d_tail_left > 0 && input_has_ended() ? 0 : 1);
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override
    {
        const std::lock_guard lock(d_mutex);
        for (std::size_t port = 0; port < in.size(); ++port)
            d_in[port] = static_cast<const cf*>(in[port]);
        for (std::size_t port = 0; port < out.size(); ++port)
            d_out[port] = static_cast<cf*>(out[port]);
        const int count = std::min(room, std::ranges::min(available));
        if (count == 0)
            return ring_out(room);

        // A flowgraph that is started again counts its samples from zero.
        if (nitems_read(0) != d_position)
            d_frame_end = d_position = nitems_read(0);
        const std::uint64_t end = d_position + count;
        for (const auto tag : frame_tags(end)) {
            pass_until(tag);
            if (!d_is_tagged || tag >= d_frame_end)
                begin_frame();
            d_is_tagged = true;
        }
        pass_until(end);
        consume_each(count);
        d_tail_left = d_channel.tail();
        return count;
    }

private:
    bool input_has_ended() const
    {
        for (int port = 0; port < detail()->ninputs(); ++port)
            if (const auto input = state_of(*detail(), port); input.ended && input.items == 0)
                return true;
        return false;
    }

    const std::vector<std::uint64_t>& frame_tags(std::uint64_t end)
    {
        d_offsets.clear();
        for (std::size_t port = 0; port < d_in.size(); ++port) {
            get_tags_in_range(d_tags, port, nitems_read(port), end, names().frame);
            for (const auto& tag : d_tags)
                d_offsets.push_back(tag.offset);
        }
        std::ranges::sort(d_offsets);
        return d_offsets;
    }

    void begin_frame()
    {
        d_channel.begin_frame();
        d_frame_end = d_position + d_channel.config().frame_len;
    }

    //! The first sample before `end` that begins a frame for want of a tag; or else `end`.
    std::uint64_t untagged_start(std::uint64_t end) const
    {
        for (auto at = std::max(d_position, d_frame_end); !d_is_tagged && at < end; ++at)
            for (const cf* antenna : d_in)
                if (antenna[at - d_position] != 0.f)
                    return at;
        return end;
    }

    void pass_until(std::uint64_t end)
    {
        while (d_position < end) {
            const auto count = untagged_start(end) - d_position;
            d_channel.process(d_in, d_out, count);
            publish_truths();
            for (auto& antenna : d_in)
                antenna += count;
            for (auto& antenna : d_out)
                antenna += count;
            d_position += count;
            if (d_position < end)
                begin_frame();
        }
    }

    int ring_out(int room)
    {
        const int count = std::min(room, d_tail_left);
        d_channel.process({}, d_out, count);
        publish_truths();
        d_tail_left -= count;
        return count;
    }

    void publish_truths()
    {
        while (d_channel.next_truth(d_truth))
            if (!pmt::is_null(message_subscribers(d_truth_port)))
                message_port_pub(d_truth_port, to_message(d_truth));
    }

    const pmt::pmt_t d_truth_port = pmt::intern("truth");
    std::mutex d_mutex;
    kernel::channel d_channel;
    kernel::channel_truth d_truth;
    std::vector<const cf*> d_in;
    std::vector<cf*> d_out;
    std::vector<gr::tag_t> d_tags;
    std::vector<std::uint64_t> d_offsets;
    std::uint64_t d_position = 0; //!< Of the next input sample
    std::uint64_t d_frame_end = 0;
    bool d_is_tagged = false;
    int d_tail_left = 0;
};

} // namespace

mimo_channel::sptr mimo_channel::make(const kernel::channel_config& config, std::uint64_t seed)
{
    return gnuradio::make_block_sptr<mimo_channel_impl>(config, seed);
}

} // namespace gr::mimopilot
