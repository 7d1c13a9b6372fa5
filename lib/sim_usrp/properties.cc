#include "properties.h"

namespace gr::mimopilot::sim {

void add_choice(uhd::property_tree& tree, const uhd::fs_path& path,
                const std::vector<std::string>& names)
{
    tree.create<std::vector<std::string>>(path / "options").set(names);
    tree.create<std::string>(path / "value")
        .set_coercer([=](const std::string& name) {
            if (std::ranges::find(names, name) == names.end())
                throw uhd::value_error(path.leaf() + " has no option " + name);
            return name;
        })
        .set(names.front());
}

uhd::property_tree::sptr make_properties(const std::shared_ptr<hardware>& device,
                                         const std::string& serial)
{
    const auto tree = uhd::property_tree::make();
    tree->create<std::string>("/name").set("Simulated USRP");
    for (int board = 0; board < device->settings.boards; ++board) {
        const auto subtree = tree->subtree(uhd::fs_path("/mboards") / board);
        add_board(*subtree, device, board, serial);
        add_front_ends(*subtree, device, board);
    }
    return tree;
}

} // namespace gr::mimopilot::sim
