#pragma once

#include <pmt/pmt.h>

namespace gr::mimopilot {

//! The names of ports, tags and dictionary entries, interned once.
struct symbols {
#define NAME(name) const pmt::pmt_t name = pmt::intern(#name)
    NAME(cfo);
    NAME(cir);
    NAME(clock_ppm);
    NAME(crc_ok);
    NAME(csi);
    NAME(decoded);
    NAME(evm);
    NAME(frame);
    NAME(frame_info);
    NAME(frames);
    NAME(gain);
    NAME(length);
    NAME(noise);
    NAME(packet_len);
    NAME(payloads);
    NAME(pdus);
    NAME(rx_antennas);
    NAME(rx_rate);
    NAME(rx_time);
    NAME(sequence);
    NAME(snr_db);
    NAME(start);
    NAME(time);
    NAME(tx_antennas);
    NAME(user);
#undef NAME
};

inline const symbols& names()
{
    static const symbols all;
    return all;
}

//! Builds a dictionary without the search for each key that `pmt::dict_add` makes.
struct dictionary {
    pmt::pmt_t value = pmt::make_dict();

    void add(const pmt::pmt_t& key, const pmt::pmt_t& item)
    {
        value = pmt::acons(key, item, value);
    }
};

//! A dictionary's entry, or nil. Unlike `pmt::dict_ref`, it takes anything without throwing.
inline pmt::pmt_t entry(pmt::pmt_t dictionary, const pmt::pmt_t& key)
{
    for (; pmt::is_pair(dictionary); dictionary = pmt::cdr(dictionary)) {
        const pmt::pmt_t item = pmt::car(dictionary);
        if (pmt::is_pair(item) && pmt::eq(pmt::car(item), key))
            return pmt::cdr(item);
    }
    return pmt::PMT_NIL;
}

} // namespace gr::mimopilot
