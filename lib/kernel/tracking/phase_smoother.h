#pragma once

#include <cmath>
#include <span>
#include <vector>

namespace gr::mimopilot::kernel {

//! One look at a user's common phase.
struct phase_observation {
    double time = 0;      //!< In samples
    double phase = 0;     //!< Modulo 2π
    double precision = 0; //!< Reciprocal of its variance; zero for no information

    //! Without its information, if bad samples have spoilt it.
    phase_observation if_sound() const
    {
        return precision < 1e15 && std::isfinite(phase) ? *this : phase_observation{.time = time};
    }
};

/*!
 * Fits a phase of constant rate plus a Wiener process, with Kalman filters.
 *
 * A bank of filters tries strengths of phase noise from none upwards, and the likeliest one
 * smooths. So clean oscillators get a straight line through the frame, and poor ones are followed.
 */
class phase_smoother
{
public:
    explicit phase_smoother(std::size_t observations);

    //! Observations are in order of time. Returns the rate, in radians a sample.
    double fit(std::span<const phase_observation> observations, double rate_deviation);
    //! [observation] Unwrapped.
    std::span<const double> phases() const { return d_phases; }

private:
    struct model {
        double rate;
        double diffusion; //!< Variance that each sample adds
    };
    static model choose(std::span<const phase_observation> observations, double rate_deviation);
    void smooth(std::span<const phase_observation> observations, model chosen);

    std::vector<double> d_phases, d_variances;
};

} // namespace gr::mimopilot::kernel
