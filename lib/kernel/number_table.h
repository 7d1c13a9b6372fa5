#pragma once

#include <gnuradio/mimopilot/kernel/buffer.h>

#include <map>
#include <string>

namespace gr::mimopilot::kernel {

//! Lines of a key and its numbers, as `settings.number_table` writes them. # starts a remark.
class number_table
{
public:
    using rows = std::map<std::string, std::vector<double>>;

    //! Errors are std::invalid_argument, and start with `name`.
    number_table(const std::string& text, std::string name);
    number_table(rows numbers, std::string name)
        : d_name(std::move(name)), d_rows(std::move(numbers))
    {
    }

    bool has(const std::string& key) const { return d_rows.contains(key); }
    const std::vector<double>& all(const std::string& key) const;
    double real(const std::string& key, std::size_t index = 0) const;
    int whole(const std::string& key, std::size_t index = 0) const;
    int count(const std::string& key, std::size_t index = 0) const;
    cf complex(const std::string& key, std::size_t index = 0) const;

    std::vector<int> wholes(const std::string& key) const;
    std::vector<cf> complexes(const std::string& key) const;

private:
    [[noreturn]] void refuse(const std::string& key, const char* problem) const;
    int as_whole(const std::string& key, double value) const;

    std::string d_name;
    rows d_rows;
};

} // namespace gr::mimopilot::kernel
