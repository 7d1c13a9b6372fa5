#pragma once

#include "frame_tag.h"

#include <gnuradio/basic_block.h>
#include <gnuradio/mimopilot/kernel/reporter.h>

namespace gr::mimopilot {

//! The message outputs `pdus` and `frames` of a block. Messages that nobody takes are not made.
class frame_messages
{
public:
    frame_messages(gr::basic_block& block, const kernel::layout_ptr& link)
        : d_block(block), d_link(link), d_reporter(link)
    {
        block.message_port_register_out(names().pdus);
        block.message_port_register_out(names().frames);
    }

    //! Returns the frame's report if it made one, as it does when `measure` is set.
    const kernel::frame_report* publish(const timed_frame& frame, bool measure = false)
    {
        if (subscribed(names().pdus))
            for (std::size_t user = 0; user < frame.payloads.size(); ++user)
                if (frame.payloads[user].crc_ok)
                    d_block.message_port_pub(names().pdus, pdu(frame, user));
        const bool wanted = subscribed(names().frames);
        const auto* report = wanted || measure ? &d_reporter.measure(frame) : nullptr;
        if (wanted)
            d_block.message_port_pub(names().frames, measurements(frame, *report));
        return report;
    }

private:
    bool subscribed(const pmt::pmt_t& port) const
    {
        return !pmt::is_null(d_block.message_subscribers(port));
    }

    static pmt::pmt_t pdu(const timed_frame& frame, std::size_t user)
    {
        const kernel::decoded_payload& payload = frame.payloads[user];
        dictionary metadata = placed(frame);
        metadata.add(names().user, pmt::from_long(user));
        metadata.add(names().sequence, pmt::from_long(payload.sequence));
        return pmt::cons(metadata.value, pmt::init_u8vector(payload.length, payload.bytes.data()));
    }

    pmt::pmt_t measurements(const timed_frame& frame, const kernel::frame_report& report) const
    {
        dictionary all = placed(frame);
        all.add(names().rx_antennas, pmt::from_long(d_link->rx_antennas));
        all.add(names().tx_antennas, pmt::from_long(d_link->tx_antennas()));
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

    gr::basic_block& d_block;
    kernel::layout_ptr d_link;
    kernel::reporter d_reporter;
};

} // namespace gr::mimopilot
