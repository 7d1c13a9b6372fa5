#pragma once

#include "frame_block.h"
#include "names.h"

#include <gnuradio/mimopilot/kernel/layout.h>
#include <gnuradio/mimopilot/pdu_input.h>

#include <atomic>
#include <bit>
#include <deque>

namespace gr::mimopilot {

/*!
 * Queues the PDUs of a `pdu_input`. The scheduler ends a source only when it has been told to
 * and the source produces nothing, so the queue is empty by then; until then it sleeps when idle.
 */
template <typename Interface>
class pdu_block : public Interface, public frame_block
{
public:
    std::uint64_t frames_sent() const final { return d_sent; }
    std::uint64_t refused() const final { return d_refused; }
    std::size_t queued() const final { return d_queued; }

    bool stop() final
    {
        if (d_queued > 0)
            d_logger->info(fmt::format(
                "stopped with {} PDUs queued; they go out if the flowgraph runs again", queued()));
        return true;
    }

protected:
    explicit pdu_block(const kernel::layout& link) : d_payload_bytes(link.coding.payload_bytes)
    {
        message_port_register_in(names().pdus);
        set_msg_handler(names().pdus, [this](const pmt::pmt_t& message) { accept(message); });
    }

    virtual void process(std::span<const std::uint8_t> payload, int sequence) = 0;

private:
    static constexpr long sequence_mask = 0xffff;

    struct request {
        pmt::pmt_t owner;
        std::span<const std::uint8_t> payload;
        int sequence;
    };

    void accept(const pmt::pmt_t& message)
    {
        const bool is_pair = pmt::is_pair(message);
        const pmt::pmt_t data = is_pair ? pmt::cdr(message) : message;
        std::span<const std::uint8_t> payload;
        if (d_payload_bytes > 0) {
            if (!pmt::is_u8vector(data) && !pmt::is_s8vector(data))
                return refuse("it is not a PDU of bytes; send a pair of metadata and a u8vector, "
                              "such as mimopilot.make_pdu(b\"hello\")");
            std::size_t length = pmt::length(data);
            if (length > d_payload_bytes)
                return refuse(fmt::format("its {} bytes are more than the {} that a frame carries; "
                                          "split it, or raise the link's payload_bytes",
                                          length, d_payload_bytes));
            if (length > 0)
                payload = {
                    static_cast<const std::uint8_t*>(pmt::uniform_vector_elements(data, length)),
                    pmt::length(data)};
        }
        const int sequence = sequence_in(is_pair ? pmt::car(message) : pmt::PMT_NIL);
        d_next_sequence = (sequence + 1) & sequence_mask;
        d_queue.push_back({data, payload, sequence});
        ++d_queued;
    }

    int sequence_in(const pmt::pmt_t& metadata) const
    {
        const pmt::pmt_t given = entry(metadata, names().sequence);
        if (pmt::is_uint64(given))
            return pmt::to_uint64(given) & sequence_mask;
        return pmt::is_integer(given) ? pmt::to_long(given) & sequence_mask : d_next_sequence;
    }

    void refuse(const std::string& reason)
    {
        // A sender that is always wrong must not flood the log.
        const std::uint64_t count = ++d_refused;
        if (count <= 8 || std::has_single_bit(count))
            d_logger->warn(fmt::format("refused a message ({} so far): {}", count, reason));
    }

    bool next_frame(work_input&) final
    {
        if (d_queue.empty())
            return false;
        process(d_queue.front().payload, d_queue.front().sequence);
        d_queue.pop_front();
        ++d_sent;
        --d_queued;
        return true;
    }

    const std::size_t d_payload_bytes;
    std::deque<request> d_queue;
    int d_next_sequence = 0;
    std::atomic<std::uint64_t> d_sent = 0, d_refused = 0;
    std::atomic<std::size_t> d_queued = 0;
};

} // namespace gr::mimopilot
