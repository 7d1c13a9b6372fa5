#pragma once

// The property tree, through which multi_usrp sets and reads the hardware.

#include "hardware.h"

#include <uhd/exception.hpp>
#include <uhd/property_tree.hpp>

namespace gr::mimopilot::sim {

uhd::property_tree::sptr make_properties(const std::shared_ptr<hardware>& device,
                                         const std::string& serial);

//! `tree` is the board's own part in these two.
void add_board(uhd::property_tree& tree, const std::shared_ptr<hardware>& device, int board,
               const std::string& serial);
void add_front_ends(uhd::property_tree& tree, const std::shared_ptr<hardware>& device, int board);

//! A setting that takes one of `names`, and starts as the first.
void add_choice(uhd::property_tree& tree, const uhd::fs_path& path,
                const std::vector<std::string>& names);

//! Wraps `action` so that it runs under the hardware's mutex, and keeps the hardware alive.
template <typename Action>
auto locked(std::shared_ptr<hardware> device, Action action)
{
    return [=](const auto&... arguments) {
        const std::lock_guard lock(device->mutex);
        return action(*device, arguments...);
    };
}

} // namespace gr::mimopilot::sim
