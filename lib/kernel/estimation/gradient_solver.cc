#include "kernel/estimation/solver.h"

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

// SᴴS has its eigenvalues in a few clusters, so this many steps are rarely reached.
constexpr int most_steps = 80;

//! Preconditioned conjugate gradients, with SᴴS applied through FFTs. It stores no matrix.
class gradient_solver : public solver
{
public:
    gradient_solver(const gram& matrix, int rx_antennas)
        : d_gram(matrix), d_size(matrix.antennas * matrix.taps),
          d_transform(matrix.taps, matrix.bins, matrix.antennas),
          d_inverse(matrix.bins, direction::inverse, {.count = matrix.antennas}),
          d_loading(rx_antennas * d_size), d_preconditioner(d_loading),
          d_spectra(matrix.antennas * matrix.bins), d_products(d_spectra), d_residual(d_size),
          d_gradient(d_size), d_direction(d_size), d_image(d_size)
    {
    }

    void set_loading(std::span<const float> loading) override
    {
        for (std::size_t response = 0; response < loading.size() / d_gram.taps; ++response) {
            const float diagonal = d_gram.diagonal(response % d_gram.antennas);
            for (std::size_t i = response * d_gram.taps; i < (response + 1) * d_gram.taps; ++i) {
                d_loading[i] = loading[i];
                d_preconditioner[i] = 1 / (diagonal + loading[i]);
            }
        }
    }

    void solve(std::span<const cf> z, std::span<cf> h, float tolerance) override
    {
        for (std::size_t antenna = 0; antenna < z.size() / d_size; ++antenna)
            solve_one(antenna, row(z, antenna, d_size), row(h, antenna, d_size), tolerance);
    }

private:
    //! d_image = (SᴴS + loading)·x
    void apply(in loading, in x)
    {
        d_transform(x, d_spectra);
        std::ranges::fill(d_products, cf());
        for (const auto& block : d_gram.blocks())
            add_product(block.spectrum, row(d_spectra, block.second, d_gram.bins),
                        row(d_products, block.first, d_gram.bins));
        d_inverse(d_products.data(), d_spectra.data());
        for (int antenna = 0; antenna < d_gram.antennas; ++antenna)
            std::copy_n(&d_spectra[antenna * d_gram.bins], d_gram.taps,
                        &d_image[antenna * d_gram.taps]);
        add_product(loading, x, d_image);
    }

    void solve_one(int antenna, in z, out h, float tolerance)
    {
        const auto loading = row(d_loading, antenna, d_size);
        const auto preconditioner = row(d_preconditioner, antenna, d_size);
        multiply(preconditioner, z, d_gradient);
        const float enough = std::max(tolerance, 1e-11f * dot(z, d_gradient).real());
        std::ranges::copy(z, d_residual.begin());
        if (energy(h) > 0) {
            apply(loading, h);
            add_scaled(d_image, -1, d_residual);
        }
        std::ranges::fill(d_direction, cf());
        float previous = 1;
        for (int step = 0; step < most_steps; ++step) {
            multiply(preconditioner, d_residual, d_gradient);
            const float error = dot(d_residual, d_gradient).real();
            if (!(error > enough))
                return;
            scale(d_direction, step ? error / previous : 0, d_direction);
            add_scaled(d_gradient, 1, d_direction);
            apply(loading, d_direction);
            const float curvature = dot(d_direction, d_image).real();
            if (!(curvature > 0))
                return;
            add_scaled(d_direction, error / curvature, h);
            add_scaled(d_image, -error / curvature, d_residual);
            previous = error;
        }
    }

    const gram& d_gram;
    std::size_t d_size;
    response_transform d_transform;
    fft d_inverse;
    buffer<cf> d_loading, d_preconditioner, d_spectra, d_products;
    buffer<cf> d_residual, d_gradient, d_direction, d_image;
};

} // namespace

std::unique_ptr<solver> make_gradient_solver(const gram& matrix, int rx_antennas)
{
    return std::make_unique<gradient_solver>(matrix, rx_antennas);
}

} // namespace gr::mimopilot::kernel
