#include "kernel/estimation/training_residual.h"

#include <utility>

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

// Of a user's energy. Where users cannot be told apart within a block, it holds their gains at one.
constexpr double pull_to_one = 1e-3;

//! Inverts a positive definite matrix in place, by Gauss-Jordan steps.
void invert(std::span<cd> matrix, int size)
{
    for (int pivot = 0; pivot < size; ++pivot) {
        const auto lead = matrix.subspan(pivot * size, size);
        const double reciprocal = 1 / std::exchange(lead[pivot], 1).real();
        for (cd& entry : lead)
            entry *= reciprocal;
        for (int other = 0; other < size; ++other)
            if (other != pivot) {
                const cd factor = std::exchange(matrix[other * size + pivot], 0);
                for (int column = 0; column < size; ++column)
                    matrix[other * size + column] -= factor * lead[column];
            }
    }
}

} // namespace

training_residual::training_residual(const layout& link, const training_model& model)
    : d_link(link), d_model(model),
      d_transform(model.taps, model.bins, link.rx_antennas * model.antennas),
      d_spectra(std::size_t(link.rx_antennas) * model.antennas * model.bins),
      d_predicted(std::size_t(link.users()) * link.rx_antennas * model.blocks * model.bins),
      d_residual(d_predicted.size() / link.users()), d_power(link.rx_antennas * model.bins),
      d_gains(link.users() * model.blocks), d_weights(link.rx_antennas),
      d_antennas(link.rx_antennas), d_gram(link.users() * link.users()), d_matched(link.users())
{
    // LMMSE fits only the taps that stand out of the noise: typically two in three.
    const double share = link.estimator == estimator_kind::ls ? 1 : 0.65;
    const double values = double(model.blocks) * model.band_bins();
    const double unknowns = double(model.antennas) * model.taps;
    const double gains = double(link.users()) * (model.blocks - 1) / link.rx_antennas;
    d_spare_values =
        values > 1.25 * unknowns ? std::max(0.0, values - share * unknowns - gains) : 0;
}

//! Least squares over all users at once: those that share a delay are not orthogonal in a block.
void training_residual::fit_gains(int block)
{
    const int users = d_link.users(), antennas = d_link.rx_antennas;
    const auto part = [&](auto& array, int index) {
        return row(array, index * d_model.blocks + block, d_model.bins);
    };
    std::ranges::fill(d_gram, 0);
    for (int user = 0; user < users; ++user) {
        double total = 0;
        cd matched;
        for (int antenna = 0; antenna < antennas; ++antenna) {
            const auto own = part(d_predicted, user * antennas + antenna);
            const double weight = d_weights[antenna], predicted = energy(own);
            d_antennas[antenna].correlation += predicted;
            total += weight * predicted;
            matched += weight * cd(dot(own, part(d_residual, antenna)));
            for (int other = 0; other < user; ++other)
                d_gram[user * users + other] +=
                    weight * cd(dot(own, part(d_predicted, other * antennas + antenna)));
        }
        for (int other = 0; other < user; ++other)
            d_gram[other * users + user] = std::conj(d_gram[user * users + other]);
        const double pull = users > 1 ? pull_to_one * total : 0;
        d_gram[user * users + user] = total + pull + 1e-30;
        d_matched[user] = matched + pull;
    }
    invert(d_gram, users);
    for (int user = 0; user < users; ++user) {
        cd gain;
        for (int other = 0; other < users; ++other)
            gain += d_gram[user * users + other] * d_matched[other];
        d_gains[user * d_model.blocks + block] = {cf(gain),
                                                  float(1 / d_gram[user * users + user].real())};
        for (int antenna = 0; antenna < antennas; ++antenna)
            add_scaled(part(d_predicted, user * antennas + antenna), -cf(gain),
                       part(d_residual, antenna));
    }
}

void training_residual::compare(in training, in cir)
{
    const int antennas = d_link.rx_antennas, blocks = d_model.blocks, bins = d_model.bins;
    d_transform(cir, d_spectra);
    for (int user = 0; user < d_link.users(); ++user)
        for (int antenna = 0; antenna < antennas; ++antenna)
            d_model.predict(user, row(d_spectra, antenna, d_model.antennas * bins),
                            row(d_predicted, user * antennas + antenna, blocks * bins));
    std::ranges::fill(d_weights, 1);
    fit(training);
    for (int round = 0; round < 3 && antennas > 1 && lower_weights(); ++round)
        fit(training);
}

//! True if an antenna's noise has pulled the gains enough for another fit.
bool training_residual::lower_weights()
{
    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna)
        d_antennas[antenna].energy = d_antennas[antenna].correlation.real() +
                                     std::reduce(power(antenna).begin(), power(antenna).end());
    const antenna_weights weights(d_antennas);
    bool lowered = false;
    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna)
        if (const float weight = weights.of(d_antennas[antenna]); weight < d_weights[antenna] / 2) {
            d_weights[antenna] = weight;
            lowered = true;
        }
    return lowered;
}

void training_residual::fit(in training)
{
    const int antennas = d_link.rx_antennas, blocks = d_model.blocks, bins = d_model.bins;
    std::ranges::fill(d_antennas, repetition{});
    std::ranges::copy(training, d_residual.begin());
    for (int block = 0; block < blocks; ++block)
        fit_gains(block);

    std::ranges::fill(d_power, 0);
    for (int index = 0; index < antennas * blocks; ++index) {
        const auto residual = row(d_residual, index, bins);
        multiply(residual, d_model.band(), residual);
        add_power(residual, row(d_power, index / blocks, bins));
    }
}

float training_residual::noise(int antenna, double guess) const
{
    if (d_spare_values < 16)
        return guess;
    return std::reduce(power(antenna).begin(), power(antenna).end()) / d_spare_values;
}

} // namespace gr::mimopilot::kernel
