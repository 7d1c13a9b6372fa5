#pragma once

#include "frame_tag.h"

#include <gnuradio/basic_block.h>
#include <gnuradio/mimopilot/kernel/reporter.h>

namespace gr::mimopilot {

//! One frame's messages for the outputs `pdus` and `frames`. Those that nobody takes are not made.
class frame_messages
{
public:
    static void add_ports(gr::basic_block& block)
    {
        block.message_port_register_out(names().pdus);
        block.message_port_register_out(names().frames);
    }

    void address(gr::basic_block& block)
    {
        d_wants_pdus = !pmt::is_null(block.message_subscribers(names().pdus));
        d_wants_frames = !pmt::is_null(block.message_subscribers(names().frames));
    }

    bool needs_report() const { return d_wants_frames; }

    //! May be called on any thread, between `address` and `publish`.
    void make(const kernel::layout& link, const timed_frame& frame,
              const kernel::frame_report* report)
    {
        d_made.clear();
        for (std::size_t user = 0; d_wants_pdus && user < frame.payloads.size(); ++user)
            if (frame.payloads[user].crc_ok)
                d_made.emplace_back(names().pdus, pdu(frame, user));
        if (d_wants_frames)
            d_made.emplace_back(names().frames, measurements(link, frame, *report));
    }

    void append(const frame_messages& later)
    {
        d_made.insert(d_made.end(), later.d_made.begin(), later.d_made.end());
    }

    void publish(gr::basic_block& block)
    {
        for (const auto& [port, message] : d_made)
            block.message_port_pub(port, message);
        d_made.clear();
    }

private:
    static pmt::pmt_t pdu(const timed_frame& frame, std::size_t user)
    {
        const kernel::decoded_payload& payload = frame.payloads[user];
        dictionary metadata = placed(frame);
        metadata.add(names().user, pmt::from_long(user));
        metadata.add(names().sequence, pmt::from_long(payload.sequence));
        return pmt::cons(metadata.value, pmt::init_u8vector(payload.length, payload.bytes.data()));
    }

    static pmt::pmt_t measurements(const kernel::layout& link, const timed_frame& frame,
                                   const kernel::frame_report& report)
    {
        dictionary all = placed(frame);
        all.add(names().rx_antennas, pmt::from_long(link.rx_antennas));
        all.add(names().tx_antennas, pmt::from_long(link.tx_antennas()));
        all.add(names().snr_db, pmt::from_double(report.snr_db));
        all.add(names().noise, pmt::from_double(report.noise));
        all.add(names().cfo, reals(report.cfo));
        all.add(names().clock_ppm, reals(report.clock_ppm));
        all.add(names().evm, reals(report.evm));
        all.add(names().cir, pmt::init_c32vector(report.cir.size(), report.cir.data()));
        all.add(names().csi, pmt::init_c32vector(report.csi.size(), report.csi.data()));
        all.add(names().payloads, payloads(frame));
        return all.value;
    }

    static pmt::pmt_t payloads(const timed_frame& frame)
    {
        const pmt::pmt_t users = pmt::make_vector(frame.payloads.size(), pmt::PMT_NIL);
        for (std::size_t user = 0; user < frame.payloads.size(); ++user) {
            const kernel::decoded_payload& payload = frame.payloads[user];
            dictionary each;
            each.add(names().crc_ok, pmt::from_bool(payload.crc_ok));
            each.add(names().sequence, pmt::from_long(payload.sequence));
            each.add(names().length, pmt::from_long(payload.length));
            each.add(names().decoded, pmt::init_u8vector(payload.bytes.size(), payload.bytes));
            pmt::vector_set(users, user, each.value);
        }
        return users;
    }

    template <typename Values>
    static pmt::pmt_t reals(const Values& values)
    {
        return pmt::init_f64vector(values.size(),
                                   std::vector<double>(values.begin(), values.end()));
    }

    bool d_wants_pdus = false, d_wants_frames = false;
    std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>> d_made; //!< Port and message
};

} // namespace gr::mimopilot
