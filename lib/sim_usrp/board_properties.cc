#include "properties.h"

#include <uhd/types/sensors.hpp>
#include <uhd/usrp/mboard_eeprom.hpp>

namespace gr::mimopilot::sim {
namespace {

using uhd::time_spec_t;

void add_time(uhd::property_tree& tree, const std::shared_ptr<hardware>& device, int board)
{
    const bool has_pulse = device->settings.missing != "pps";
    const auto time_at = [=](const hardware& self, double world) {
        return self.boards[board].offset.at(world) + world;
    };
    const auto set_at = [=](hardware& self, const time_spec_t& time, double world) {
        self.boards[board].offset.set(time - world, self.clock.now(), world);
    };
    tree.create<time_spec_t>("time/now")
        .set_publisher(
            locked(device, [=](hardware& self) { return time_at(self, self.clock.now()); }))
        .add_coerced_subscriber(locked(device, [=](hardware& self, const time_spec_t& time) {
            set_at(self, time, self.clock.now());
        }));
    tree.create<time_spec_t>("time/pps")
        .set_publisher(locked(device,
                              [=](hardware& self) {
                                  return has_pulse ? time_at(self, std::floor(self.clock.now()))
                                                   : time_spec_t();
                              }))
        .add_coerced_subscriber(locked(device, [=](hardware& self, const time_spec_t& time) {
            if (has_pulse)
                set_at(self, time, std::floor(self.clock.now()) + 1);
        }));
    // clear_command_time sets this to zero.
    tree.create<time_spec_t>("time/cmd")
        .add_coerced_subscriber(locked(device, [=](hardware& self, const time_spec_t& time) {
            board_clock& clock = self.boards[board];
            const double world = (time - clock.offset.at(self.clock.now())).get_real_secs();
            clock.command_time = time == time_spec_t() ? std::nullopt : std::optional(world);
        }));
}

} // namespace

void add_board(uhd::property_tree& tree, const std::shared_ptr<hardware>& device, int board,
               const std::string& serial)
{
    uhd::usrp::mboard_eeprom_t eeprom;
    eeprom["name"] = "";
    eeprom["serial"] = board ? serial + "-" + std::to_string(board) : serial;
    tree.create<std::string>("name").set("mimopilot_sim");
    tree.create<uhd::usrp::mboard_eeprom_t>("eeprom").set(eeprom);
    const double master_clock = device->settings.master_clock;
    tree.create<double>("tick_rate").set_coercer([=](double) { return master_clock; }).set(0);

    add_time(tree, device, board);
    add_choice(tree, "clock_source", {"internal", "external", "gpsdo"});
    add_choice(tree, "time_source", {"internal", "external", "gpsdo"});
    const bool has_reference = device->settings.missing != "ref";
    const bool needs_external = device->settings.like_b210;
    const auto* source = &tree.access<std::string>("clock_source/value");
    tree.create<uhd::sensor_value_t>("sensors/ref_locked").set_publisher([=] {
        const bool is_locked = has_reference && !(needs_external && source->get() == "internal");
        return uhd::sensor_value_t("Ref", is_locked, "locked", "unlocked");
    });
}

} // namespace gr::mimopilot::sim
