#include "kernel/retry/image_meter.h"

#include "kernel/inverse_factor.h"
#include "kernel/retry/replica.h"

#include <cmath>

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

constexpr double typical_image = 0.1, largest_image = 0.5;

//! Least squares from the normal equations.
struct regression {
    regression(std::span<const cd> gram, std::span<const cd> matched)
        : fit(matched.size()), explained(matched.size())
    {
        const int size = matched.size();
        const auto inverse = inverse_factor(gram, size);
        for (int i = 0; i < size; ++i) {
            cd part;
            for (int j = 0; j <= i; ++j)
                part += inverse[j * size + i] * matched[j];
            for (int j = 0; j <= i; ++j)
                fit[j] += std::conj(inverse[j * size + i]) * part;
            explained[i] = power_of(part);
        }
    }

    std::vector<cd> fit;
    std::vector<double> explained; //!< The energy that each term explains beyond those before it
};

} // namespace

void receiver_image(const layout& link, const rx_frame& frame, int rx, int first, out image)
{
    const auto samples = row(frame.samples, rx, link.frame_len).subspan(first, image.size());
    std::ranges::transform(samples, image.begin(), [](cf x) { return std::conj(x); });
    const double step = -2 * two_pi * frame.info.cfo / link.fft_len;
    rotate(image, {}, step * first, step, image);
}

image_meter::image_meter(const layout& link)
    : d_link(link), d_first(link.sync.probes.front().offset), d_period(link.sync.period),
      d_transform(link.taps, d_period, link.tx_antennas()), d_inverse(d_period, direction::inverse),
      d_sent(link.tx_antennas() * d_period), d_mirrored(d_sent), d_responses(d_sent),
      d_product(d_period), d_periods(2 * d_period),
      d_terms((link.users() + link.tx_antennas() + 1) * d_periods.size())
{
    fft transform(d_period, direction::forward);
    for (int tx = 0; tx < link.tx_antennas(); ++tx) {
        const auto spectrum = row(d_sent, tx, d_period);
        transform(&link.preamble[tx * link.preamble_len() + d_first], spectrum.data());
        scale(spectrum, 1.0f / d_period, spectrum);
        mirror_spectrum(spectrum, 1, row(d_mirrored, tx, d_period));
    }
}

void image_meter::add_arrival(const rx_frame& frame, int user, in sent, in response, out term)
{
    multiply(sent, response, d_product);
    d_inverse(d_product.data(), d_periods.data());
    std::copy_n(d_periods.begin(), d_period, d_periods.begin() + d_period);
    rotate(d_periods, {}, 0, two_pi * frame.drift[user].cfo / d_link.fft_len, d_periods);
    add_scaled(d_periods, 1, term);
}

void image_meter::model_antenna(const rx_frame& frame, int rx)
{
    const int users = d_link.users(), antennas = d_link.tx_antennas();
    const auto term = [&](int index) { return row(d_terms, index, d_periods.size()); };
    std::ranges::fill(d_terms, cf());
    d_transform(row(frame.cir, rx, antennas * d_link.taps), d_responses);
    for (int user = 0; user < users; ++user)
        for (int tx = d_link.first_antenna(user); tx < d_link.first_antenna(user + 1); ++tx) {
            const auto response = row(d_responses, tx, d_period);
            add_arrival(frame, user, row(d_sent, tx, d_period), response, term(user));
            add_arrival(frame, user, row(d_mirrored, tx, d_period), response, term(users + tx));
        }
    receiver_image(d_link, frame, rx, d_first, term(users + antennas));
}

std::optional<mixer_images> image_meter::measure(const rx_frame& frame)
{
    const int users = d_link.users(), shared = users + d_link.tx_antennas();
    const int unknowns = shared + d_link.rx_antennas, images = unknowns - users;
    const std::size_t length = d_periods.size();
    std::vector<cd> gram(unknowns * unknowns), matched(unknowns);
    double total = 0;
    for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
        model_antenna(frame, rx);
        const auto seen = row(frame.samples, rx, d_link.frame_len).subspan(d_first, length);
        const double weight = 1.0 / std::ranges::min(row(frame.noise, rx, d_link.fft_len));
        const auto place = [&](int term) { return term < shared ? term : shared + rx; };
        for (int i = 0; i <= shared; ++i) {
            matched[place(i)] += weight * cd(dot(row(d_terms, i, length), seen));
            for (int j = 0; j <= i; ++j)
                gram[place(j) * unknowns + place(i)] +=
                    weight * cd(dot(row(d_terms, i, length), row(d_terms, j, length)));
        }
        total += weight * energy(seen);
    }
    for (int i = 0; i < unknowns; ++i)
        gram[i * unknowns + i] += i < users ? 1e-6 : 1 / (typical_image * typical_image);

    const auto [fit, explained] = regression(gram, matched);
    const double left = total - std::reduce(explained.begin(), explained.end());
    const double noise = std::max(left, 1e-6 * total) / double(d_link.rx_antennas * length);
    // Doubled, as the channel estimate's error is the same in both periods.
    const double by_chance = 2 * (images + 2 * std::sqrt(images) + 3);
    if (!(std::reduce(explained.begin() + users, explained.end()) > by_chance * noise))
        return std::nullopt;

    const auto plausible = [](cd image) {
        return std::abs(image) < largest_image ? cf(image) : cf();
    };
    mixer_images found;
    for (int user = 0; user < users; ++user)
        for (int tx = d_link.first_antenna(user); tx < d_link.first_antenna(user + 1); ++tx)
            found.transmitted.push_back(plausible(fit[users + tx] / fit[user]));
    for (int rx = 0; rx < d_link.rx_antennas; ++rx)
        found.received.push_back(plausible(fit[shared + rx]));
    return found;
}

} // namespace gr::mimopilot::kernel
