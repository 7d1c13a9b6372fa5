#include "properties.h"
#include "rx_stream.h"

#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/dboard_eeprom.hpp>
#include <uhd/usrp/subdev_spec.hpp>

namespace gr::mimopilot::sim {
namespace {

using uhd::fs_path;
using uhd::meta_range_t;
using uhd::usrp::subdev_spec_t;

constexpr int least_decimation = 4, most_decimation = 2048;
constexpr double seconds_to_lock = 0.001;

//! Adds the properties of one board in one direction.
struct builder {
    uhd::property_tree& tree;
    std::shared_ptr<hardware> device;
    int board;
    std::string side; //!< "tx" or "rx"

    front_end* end(int index) const
    {
        auto& ends = side == "tx" ? device->tx : device->rx;
        return &ends[board * device->settings.channels + index];
    }

    uhd::property<double>& add_range(const fs_path& path, const meta_range_t& range) const
    {
        tree.create<meta_range_t>(path / "range").set(range);
        return tree.create<double>(path / "value").set_coercer([=](double value) {
            return range.clip(value, true);
        });
    }

    //! A setting that obeys the command time. The hardware holds `scale` times its value.
    void add_timed(const fs_path& path, const meta_range_t& range, timed<double>* target,
                   double initial, double scale = 1) const
    {
        add_range(path, range)
            .add_coerced_subscriber(locked(device,
                                           [=, board = board](hardware& self, double value) {
                                               target->set(
                                                   scale * value, self.clock.now(),
                                                   self.boards[board].command_time.value_or(0));
                                           }))
            .set(initial);
        *target = timed(scale * initial);
    }

    void add_dsp(int index) const
    {
        const fs_path path = fs_path(side + "_dsps") / index;
        const double clock = device->settings.master_clock;
        meta_range_t rates;
        for (int decimation = most_decimation; decimation >= least_decimation; --decimation)
            rates.emplace_back(clock / decimation);
        add_range(path / "rate", rates)
            .add_coerced_subscriber(
                locked(device, [](hardware& self, double rate) { self.set_rate(rate); }))
            .set_publisher(locked(device, [](hardware& self) { return self.rate; }));
        // A receiver's shift is subtracted from its oscillator, and a transmitter's added.
        add_timed(path / "freq", {-clock / 2, clock / 2}, &end(index)->shift, 0,
                  side == "tx" ? 1 : -1);
        if (side == "rx")
            tree.create<uhd::stream_cmd_t>(path / "stream_cmd")
                .add_coerced_subscriber(
                    locked(device, [](hardware& self, const uhd::stream_cmd_t& command) {
                        if (self.receiver)
                            self.receiver->obey(command);
                    }));
    }

    void add_radio(int index) const
    {
        const fs_path path = fs_path("dboards/A") / (side + "_frontends") / index;
        const bool sends = side == "tx";
        const double most_gain = sends ? most_tx_gain : most_rx_gain;
        tree.create<std::string>(path / "name").set("simulated " + side);
        tree.create<std::string>(path / "connection").set("IQ");
        tree.create<bool>(path / "use_lo_offset").set(false);
        add_timed(path / "freq", {70e6, 6e9, 1e3}, &end(index)->oscillator, 1e9);
        add_timed(path / "gains/PGA", {0, most_gain, sends ? 0.25 : 1}, &end(index)->gain_db,
                  most_gain / 2);
        add_range(path / "bandwidth", {200e3, widest_filter})
            .add_coerced_subscriber(locked(
                device, [own = end(index)](hardware&, double width) { own->bandwidth = width; }))
            .set_publisher(
                locked(device, [own = end(index)](hardware&) { return own->bandwidth; }));
        add_choice(tree, path / "antenna",
                   sends ? std::vector<std::string>{"TX/RX"}
                         : std::vector<std::string>{"RX2", "TX/RX"});
        tree.create<uhd::sensor_value_t>(path / "sensors/lo_locked")
            .set_publisher(locked(device, [oscillator = &end(index)->oscillator](hardware& self) {
                const double settling = self.clock.now() - oscillator->change();
                const bool is_locked =
                    self.settings.missing != "lo" && (settling < 0 || settling > seconds_to_lock);
                return uhd::sensor_value_t("LO", is_locked, "locked", "unlocked");
            }));
    }

    void add_subdevices() const
    {
        subdev_spec_t all;
        for (int index = 0; index < device->settings.channels; ++index)
            all.emplace_back("A", std::to_string(index));
        // A stream's channel is the front end of its number, so a choice must keep their order.
        tree.create<subdev_spec_t>(side + "_subdev_spec")
            .set_coercer([=](const subdev_spec_t& chosen) {
                if (std::ranges::mismatch(chosen, all).in1 != chosen.end())
                    throw uhd::value_error("the simulated USRP takes the first of " +
                                           all.to_string() + ", in that order");
                return chosen.empty() ? all : chosen;
            })
            .add_coerced_subscriber(
                locked(device,
                       [ends = end(0), all](hardware&, const subdev_spec_t& chosen) {
                           for (size_t index = 0; index < all.size(); ++index)
                               ends[index].chosen = index < chosen.size();
                       }))
            .set(all);
    }
};

} // namespace

void add_front_ends(uhd::property_tree& tree, const std::shared_ptr<hardware>& device, int board)
{
    for (const std::string side : {"tx", "rx"}) {
        const builder build{tree, device, board, side};
        tree.create<int>(side + "_codecs/A/gains");
        tree.create<uhd::usrp::dboard_eeprom_t>("dboards/A/" + side + "_eeprom").set({});
        build.add_subdevices();
        for (int index = 0; index < device->settings.channels; ++index) {
            build.add_dsp(index);
            build.add_radio(index);
        }
    }
}

} // namespace gr::mimopilot::sim
