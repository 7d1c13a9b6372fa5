#pragma once

#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

#include <map>
#include <string>

namespace gr::mimopilot::kernel {

/*!
 * The tables of a link from the file that Python's `Link.save_layout` wrote.
 *
 * Throws std::invalid_argument if it is missing, damaged or from another release. The kernels
 * trust the tables, so treat the file as part of your program, and not as its users' input.
 */
MIMOPILOT_API std::shared_ptr<layout> load_layout(const std::string& path);

//! The same from text, without the check for damage.
MIMOPILOT_API std::shared_ptr<layout> parse_layout(const std::string& text);

//! The same from each key's numbers, which is how Python hands them over.
MIMOPILOT_API std::shared_ptr<layout> make_layout(std::map<std::string, std::vector<double>> rows);

} // namespace gr::mimopilot::kernel
