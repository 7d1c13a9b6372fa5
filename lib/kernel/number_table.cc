#include "kernel/number_table.h"

#include <charconv>
#include <cmath>
#include <sstream>
#include <stdexcept>

namespace gr::mimopilot::kernel {

number_table::number_table(const std::string& text, std::string name) : d_name(std::move(name))
{
    std::istringstream lines(text);
    for (std::string line, key, word; std::getline(lines, line);) {
        std::istringstream words(line);
        if (!(words >> key) || key.starts_with('#'))
            continue;
        // Unlike a stream, from_chars reads "inf" and ignores the locale.
        for (auto& numbers = d_rows[key]; words >> word;) {
            const char* end = word.data() + word.size();
            const auto read = std::from_chars(word.data(), end, numbers.emplace_back());
            if (read.ec != std::errc() || read.ptr != end)
                refuse(key, "must hold numbers");
        }
    }
}

const std::vector<double>& number_table::all(const std::string& key) const
{
    if (!has(key))
        refuse(key, "is missing; write the file again with this release");
    return d_rows.at(key);
}

double number_table::real(const std::string& key, std::size_t index) const
{
    if (index >= all(key).size())
        refuse(key, "has too few values");
    return all(key)[index];
}

int number_table::whole(const std::string& key, std::size_t index) const
{
    return as_whole(key, real(key, index));
}

int number_table::count(const std::string& key, std::size_t index) const
{
    if (whole(key, index) < 0)
        refuse(key, "must be a count");
    return whole(key, index);
}

cf number_table::complex(const std::string& key, std::size_t index) const
{
    return cf(real(key, index), has(key + ".imag") ? real(key + ".imag", index) : 0);
}

std::vector<int> number_table::wholes(const std::string& key) const
{
    std::vector<int> values;
    for (const double value : all(key))
        values.push_back(as_whole(key, value));
    return values;
}

std::vector<cf> number_table::complexes(const std::string& key) const
{
    std::vector<cf> values(all(key).begin(), all(key).end());
    if (!has(key + ".imag"))
        return values;
    const auto& imaginary = all(key + ".imag");
    if (imaginary.size() != values.size())
        refuse(key, "needs an imaginary part for each value");
    for (std::size_t index = 0; index < values.size(); ++index)
        values[index].imag(imaginary[index]);
    return values;
}

void number_table::refuse(const std::string& key, const char* problem) const
{
    throw std::invalid_argument(d_name + ": " + key + " " + problem);
}

int number_table::as_whole(const std::string& key, double value) const
{
    if (!(std::abs(value) <= 1 << 30) || value != std::floor(value))
        refuse(key, "must be a whole number");
    return value;
}

} // namespace gr::mimopilot::kernel
