#pragma once

#include "kernel/estimation/linear_fit.h"

namespace gr::mimopilot::kernel {

//! LMMSE, with each user's delay profile learnt from the frame over all its antenna pairs.
class adaptive_lmmse
{
public:
    adaptive_lmmse(const layout& link, linear_fit& fit);

    void assume_profile(std::span<const float> tap_powers);
    //! Refines the rough estimate in `cir`, from Sᴴr and each antenna's noise power (above zero).
    void estimate(std::span<const cf> matched, std::span<const float> noise, std::span<cf> cir);

private:
    void learn_profile(std::span<const cf> cir, std::span<const float> noise, bool is_rough);
    void solve(std::span<const cf> matched, std::span<const float> noise, std::span<cf> cir);

    const layout& d_link;
    linear_fit& d_fit;
    std::unique_ptr<solver> d_solver;
    bool d_profile_is_known = false;
    std::vector<float> d_profile; //!< [user, tap]
    std::vector<float> d_measured, d_loading;
};

} // namespace gr::mimopilot::kernel
