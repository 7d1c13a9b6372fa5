#pragma once

#include "frame_block.h"

namespace gr::mimopilot {

/*!
 * A block that gathers a frame from each input, processes it, and writes a frame on each output.
 *
 * A frame's last item stays in each input until all of them have it. The scheduler ends a sink
 * as soon as any one input is empty and done, which would otherwise lose the last frame.
 */
class stage_block : public frame_block
{
protected:
    //! `tag_key` names the tag for `process`, on a frame's first item on the last input.
    void set_inputs(ports inputs, pmt::pmt_t tag_key)
    {
        d_inputs = std::move(inputs);
        d_tag_key = std::move(tag_key);
        set_input_signature(signature_of(d_inputs));
    }

    //! `tag` is nil if the frame came without one. `index` counts this run's frames.
    virtual void process(const pmt::pmt_t& tag, std::int64_t index) = 0;

private:
    void restart() final
    {
        d_gathered.assign(d_inputs.size(), 0);
        d_index = 0;
    }

    //! Any one input that can be read is enough, so that none holds up the block feeding it.
    void require(gr_vector_int& required) final
    {
        for (std::size_t i = 0; i < d_inputs.size(); ++i) {
            if (missing(i) > 1 && state_of(*detail(), i).items > 0) {
                required[i] = 1;
                return;
            }
        }
        std::ranges::fill(required, 1);
    }

    bool next_frame(work_input& input) final
    {
        if (d_gathered.back() == 0 && input.available.back() > 0) {
            get_tags_in_window(d_tags, d_inputs.size() - 1, 0, 1, d_tag_key);
            d_tag = d_tags.empty() ? pmt::PMT_NIL : d_tags.front().value;
        }
        bool whole = true;
        for (std::size_t i = 0; i < d_inputs.size(); ++i) {
            gather(input, i, std::min<std::size_t>(input.available[i], missing(i) - 1));
            whole &= input.available[i] > 0;
        }
        if (!whole)
            return false;
        for (std::size_t i = 0; i < d_inputs.size(); ++i) {
            gather(input, i, 1);
            d_gathered[i] = 0;
        }
        process(d_tag, d_index++);
        return true;
    }

    std::size_t missing(std::size_t i) const { return d_inputs[i].items() - d_gathered[i]; }

    void gather(work_input& input, std::size_t i, std::size_t count)
    {
        const auto* items = static_cast<const std::byte*>(input.items[i]);
        d_inputs[i].store(d_gathered[i], count, items);
        d_gathered[i] += count;
        input.items[i] = items + count * d_inputs[i].item_size();
        input.available[i] -= count;
        consume(i, count);
    }

    ports d_inputs;
    std::vector<std::size_t> d_gathered;
    std::int64_t d_index = 0;
    pmt::pmt_t d_tag_key, d_tag;
    std::vector<tag_t> d_tags;
};

} // namespace gr::mimopilot
