#include <gnuradio/mimopilot/kernel/vector_targets.h>

#include <hwy/highway.h>

#include <stdexcept>

namespace gr::mimopilot::kernel {
namespace {

// Read once: a restriction hides the other targets from Highway.
const std::vector<int64_t>& available()
{
    static const auto targets = hwy::SupportedAndGeneratedTargets();
    return targets;
}

} // namespace

std::vector<std::string> vector_targets()
{
    std::vector<std::string> names;
    for (const auto target : available())
        names.emplace_back(hwy::TargetName(target));
    return names;
}

void use_vector_target(const std::string& name)
{
    if (name.empty())
        return hwy::SetSupportedTargetsForTest(0);
    for (const auto target : available())
        if (name == hwy::TargetName(target))
            return hwy::SetSupportedTargetsForTest(target);
    throw std::invalid_argument("no vector target " + name + " here; see vector_targets()");
}

} // namespace gr::mimopilot::kernel
