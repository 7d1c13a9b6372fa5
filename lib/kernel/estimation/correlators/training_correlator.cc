#include <gnuradio/mimopilot/kernel/training_correlator.h>

#include "kernel/estimation/correlator.h"

#include <stdexcept>

namespace gr::mimopilot::kernel {

struct training_correlator::state {
    explicit state(layout_ptr tables)
        : link(std::move(tables)), model(*link), chosen(make_correlator(*link, model))
    {
    }

    layout_ptr link;
    training_model model;
    std::unique_ptr<correlator> chosen;
};

training_correlator::training_correlator(layout_ptr link)
{
    if (link->training.count() == 0)
        throw std::invalid_argument("this link has no training blocks to correlate with");
    d_state = std::make_unique<state>(std::move(link));
}

training_correlator::~training_correlator() = default;

std::size_t training_correlator::input_size() const
{
    return std::size_t(d_state->model.blocks) * d_state->model.bins;
}

std::size_t training_correlator::output_size() const
{
    return std::size_t(d_state->model.antennas) * d_state->model.taps;
}

void training_correlator::process(std::span<const cf> received, std::span<cf> matched)
{
    const std::size_t in = input_size(), out = output_size(), count = received.size() / in;
    if (received.size() != count * in || matched.size() != count * out)
        throw std::invalid_argument("give whole inputs of [block, bin], and an output for each");
    for (std::size_t index = 0; index < count; ++index)
        d_state->chosen->correlate(row(received, index, in), row(matched, index, out));
}

} // namespace gr::mimopilot::kernel
