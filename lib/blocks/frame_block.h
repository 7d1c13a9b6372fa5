#pragma once

#include "port.h"

#include <gnuradio/block.h>

namespace gr::mimopilot {

//! The scheduler's view of the inputs during one call of `general_work`. Readers advance it.
struct work_input {
    block_detail& detail;
    gr_vector_int& available;
    gr_vector_const_void_star& items;
};

//! A block that makes whole frames in its own memory, and writes them out as room allows.
class frame_block : virtual public gr::block
{
public:
    //! Lock and unlock keep a flowgraph's streams; a new run has new ones.
    bool start() override
    {
        if (d_streams.lock() != detail()) {
            d_streams = detail();
            d_writing = false;
            restart();
        }
        return true;
    }

    void forecast(int, gr_vector_int& required) final
    {
        std::ranges::fill(required, 0);
        if (!d_writing)
            require(required);
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) final
    {
        work_input input{*detail(), available, inputs};
        d_room.assign(outputs.size(), room);
        begin_work(input);
        while (write(outputs) && next_frame(input)) {
            d_written.assign(outputs.size(), 0);
            d_writing = true;
        }
        end_work();
        return !d_writing && ended() ? WORK_DONE : WORK_CALLED_PRODUCE;
    }

protected:
    void set_outputs(ports outputs, int optional = 0)
    {
        d_outputs = std::move(outputs);
        set_output_signature(signature_of(d_outputs, optional));
        set_tag_propagation_policy(TPP_DONT);
        // Two frames, for a neighbour that waits until it sees a whole one.
        for (std::size_t i = 0; i < d_outputs.size(); ++i)
            set_min_output_buffer(i, std::max<long>(buffer_items, 2 * d_outputs[i].items()));
    }

    //! From `next_frame`: tags an item of the new frame on every output.
    void tag_frame(const pmt::pmt_t& key, const pmt::pmt_t& value, std::size_t item = 0)
    {
        for (int i = 0; i < outputs_connected(); ++i)
            add_item_tag(i, nitems_written(i) + item, key, value);
    }

    int outputs_connected() const { return detail()->noutputs(); }

    //! Fills the output ports' arrays, or returns false when the input holds no more frames.
    virtual bool next_frame(work_input& input) = 0;
    //! Sets the items that each input must hold for `next_frame` to get any further.
    virtual void require(gr_vector_int&) {}
    virtual void begin_work(work_input&) {}
    virtual void end_work() {}
    virtual bool ended() const { return false; }
    //! Forgets the previous run's streams.
    virtual void restart() {}

private:
    //! Returns whether all of the frame is out.
    bool write(gr_vector_void_star& outputs)
    {
        if (!d_writing)
            return true;
        d_writing = false;
        for (std::size_t i = 0; i < outputs.size(); ++i) {
            const port& output = d_outputs[i];
            const std::size_t count = std::min(d_room[i], output.items() - d_written[i]);
            output.load(d_written[i], count, outputs[i]);
            outputs[i] = static_cast<std::byte*>(outputs[i]) + count * output.item_size();
            produce(i, count);
            d_room[i] -= count;
            d_written[i] += count;
            d_writing |= d_written[i] < output.items();
        }
        return !d_writing;
    }

    ports d_outputs;
    std::vector<std::size_t> d_written, d_room;
    bool d_writing = false;
    std::weak_ptr<block_detail> d_streams;
};

} // namespace gr::mimopilot
