#pragma once

#include "kernel/estimation/training_model.h"

namespace gr::mimopilot::kernel {

//! From `cir` [rx, tx, tap] to `csi` [rx, tx, bin], which is zero on unused bins.
class csi_transform
{
public:
    explicit csi_transform(const layout& link)
        : d_transform(link.taps, link.fft_len, link.rx_antennas * link.tx_antennas())
    {
        std::vector<bool> used(link.fft_len);
        for (const int bin : link.used_bins)
            used[bin] = true;
        for (int response = 0; response < link.rx_antennas * link.tx_antennas(); ++response)
            for (int bin = 0; bin < link.fft_len; ++bin)
                if (!used[bin])
                    d_unused.push_back(response * link.fft_len + bin);
    }

    void operator()(std::span<const cf> cir, std::span<cf> csi)
    {
        d_transform(cir, csi);
        for (const int index : d_unused)
            csi[index] = 0;
    }

private:
    response_transform d_transform;
    std::vector<int> d_unused;
};

} // namespace gr::mimopilot::kernel
