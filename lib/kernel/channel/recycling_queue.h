#pragma once

#include <list>

namespace gr::mimopilot::kernel::simulation {

//! A queue that keeps what leaves it for the next entry, so that a steady run allocates nothing.
template <typename T>
class recycling_queue
{
public:
    //! An entry at the back: a used one as it was left, or else `make()`.
    template <typename Make>
    T& push(Make make)
    {
        if (d_spare.empty())
            d_spare.push_back(make());
        d_entries.splice(d_entries.end(), d_spare, d_spare.begin());
        return d_entries.back();
    }
    void pop() { d_spare.splice(d_spare.begin(), d_entries, d_entries.begin()); }

    std::size_t size() const { return d_entries.size(); }
    T& front() { return d_entries.front(); }
    T& back() { return d_entries.back(); }
    auto begin() { return d_entries.begin(); }
    auto end() { return d_entries.end(); }

private:
    std::list<T> d_entries;
    std::list<T> d_spare;
};

} // namespace gr::mimopilot::kernel::simulation
