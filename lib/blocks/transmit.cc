#include "pdu_block.h"
#include "stage_block.h"

#include <gnuradio/block_registry.h>
#include <gnuradio/mimopilot/frame_encoder.h>
#include <gnuradio/mimopilot/framer.h>
#include <gnuradio/mimopilot/kernel/transmitter.h>
#include <gnuradio/mimopilot/training_inserter.h>
#include <gnuradio/mimopilot/transmitter.h>

namespace gr::mimopilot {
namespace {

using kernel::cf;
using kernel::layout_ptr;

//! Adds to a `frame_block` an output for each of a user's antennas, which sends padded frames.
template <typename Base>
class burst_output : public Base
{
protected:
    using Base::Base;

    void set_burst(const kernel::layout& link, int user, int lead, int gap)
    {
        constexpr int most = 1 << 28;
        if (std::min(lead, gap) < 0 || std::max(lead, gap) > most)
            throw std::invalid_argument(fmt::format(
                "lead is {} and gap is {}; give each as 0 to {} samples", lead, gap, most));
        d_samples.resize(std::size_t(link.user_antennas[user]) * link.frame_len);
        ports outputs;
        for (int antenna = 0; antenna < link.user_antennas[user]; ++antenna) {
            const auto samples = kernel::row(d_samples, antenna, link.frame_len);
            d_antennas.push_back(samples.data());
            outputs.push_back(port::of<cf>(samples).padded(lead, gap));
        }
        d_lead = lead;
        d_burst_len = pmt::from_long(outputs.front().items());
        this->set_outputs(std::move(outputs));
    }

    std::span<cf* const> antennas() const { return d_antennas; }

    void tag_burst(const pmt::pmt_t& sequence)
    {
        this->tag_frame(names().packet_len, d_burst_len);
        this->tag_frame(names().frame, sequence, d_lead);
    }

private:
    kernel::buffer<cf> d_samples;
    std::vector<cf*> d_antennas;
    int d_lead = 0;
    pmt::pmt_t d_burst_len;
};

class frame_encoder_impl final : public pdu_block<frame_encoder>
{
public:
    frame_encoder_impl(const layout_ptr& link, int user)
        : gr::block("frame_encoder", no_streams(), no_streams()), pdu_block(*link),
          d_kernel(link, user), d_symbols(d_kernel.output_size())
    {
        set_outputs({port::of<cf>(d_symbols)});
    }

private:
    void process(std::span<const std::uint8_t> payload, int sequence) override
    {
        d_kernel.process(payload, sequence, d_symbols);
        tag_frame(names().frame, pmt::from_long(sequence));
    }

    kernel::frame_encoder d_kernel;
    kernel::buffer<cf> d_symbols;
};

class training_inserter_impl final : public training_inserter, public stage_block
{
public:
    training_inserter_impl(const layout_ptr& link, int user)
        : gr::block("training_inserter", no_streams(), no_streams()), d_kernel(link, user),
          d_symbols(d_kernel.input_size()), d_grid(d_kernel.output_size())
    {
        set_inputs({port::of<cf>(d_symbols)}, names().frame);
        set_outputs({port::of<cf>(d_grid)});
    }

private:
    void process(const pmt::pmt_t& tag, std::int64_t index) override
    {
        d_kernel.process(d_symbols, d_grid);
        tag_frame(names().frame, pmt::is_null(tag) ? pmt::from_long(index) : tag);
    }

    kernel::training_inserter d_kernel;
    kernel::buffer<cf> d_symbols, d_grid;
};

class framer_impl final : public framer, public burst_output<stage_block>
{
public:
    framer_impl(const layout_ptr& link, int user, int lead, int gap)
        : gr::block("framer", no_streams(), no_streams()), d_kernel(link, user),
          d_grid(d_kernel.input_size())
    {
        set_inputs({port::of<cf>(d_grid)}, names().frame);
        set_burst(*link, user, lead, gap);
    }

private:
    void process(const pmt::pmt_t& tag, std::int64_t index) override
    {
        d_kernel.process(d_grid, antennas());
        tag_burst(pmt::is_null(tag) ? pmt::from_long(index) : tag);
    }

    kernel::framer d_kernel;
    kernel::buffer<cf> d_grid;
};

class transmitter_impl final : public burst_output<pdu_block<transmitter>>
{
public:
    transmitter_impl(const layout_ptr& link, int user, int lead, int gap)
        : gr::block("transmitter", no_streams(), no_streams()), burst_output(*link),
          d_kernel(link, user)
    {
        set_burst(*link, user, lead, gap);
    }

private:
    void process(std::span<const std::uint8_t> payload, int sequence) override
    {
        d_kernel.process(payload, sequence, antennas());
        tag_burst(pmt::from_long(sequence));
    }

    kernel::transmitter d_kernel;
};

} // namespace

frame_encoder::sptr frame_encoder::make(layout_ptr link, int user)
{
    return gnuradio::make_block_sptr<frame_encoder_impl>(link, user);
}

training_inserter::sptr training_inserter::make(layout_ptr link, int user)
{
    return gnuradio::make_block_sptr<training_inserter_impl>(link, user);
}

framer::sptr framer::make(layout_ptr link, int user, int lead, int gap)
{
    return gnuradio::make_block_sptr<framer_impl>(link, user, lead, gap);
}

transmitter::sptr transmitter::make(layout_ptr link, int user, int lead, int gap)
{
    return gnuradio::make_block_sptr<transmitter_impl>(link, user, lead, gap);
}

std::optional<std::size_t> backlog(const basic_block_sptr& source, const std::string& port)
{
    std::optional<std::size_t> most;
    pmt::pmt_t targets = source->message_subscribers(pmt::intern(port));
    for (; pmt::is_pair(targets); targets = pmt::cdr(targets)) {
        const auto target =
            cast_to_block_sptr(global_block_registry.block_lookup(pmt::caar(targets)));
        if (target->detail()->done())
            continue;
        const auto* ours = dynamic_cast<const pdu_input*>(target.get());
        const std::size_t waiting = target->nmsgs(pmt::cdar(targets)) + (ours ? ours->queued() : 0);
        most = std::max(most.value_or(0), waiting);
    }
    return most;
}

} // namespace gr::mimopilot
