#pragma once

#include <algorithm>
#include <complex>
#include <cstddef>
#include <cstring>
#include <new>
#include <span>
#include <vector>

namespace gr::mimopilot::kernel {

using cf = std::complex<float>;

/*!
 * Aligned storage with zeroed slack behind it, so that vector code may run past the last
 * element by up to `slack_bytes` and needs no scalar tail.
 */
template <typename T>
struct padded_allocator {
    using value_type = T;
    static constexpr std::align_val_t alignment{64};
    static constexpr std::size_t slack_bytes = 256;

    padded_allocator() = default;
    template <typename U>
    padded_allocator(const padded_allocator<U>&)
    {
    }

    T* allocate(std::size_t count)
    {
        const std::size_t bytes = count * sizeof(T);
        auto* storage = static_cast<char*>(::operator new(bytes + slack_bytes, alignment));
        std::memset(storage + bytes, 0, slack_bytes);
        return reinterpret_cast<T*>(storage);
    }
    void deallocate(T* storage, std::size_t) { ::operator delete(storage, alignment); }
    bool operator==(const padded_allocator&) const = default;
};

template <typename T>
using buffer = std::vector<T, padded_allocator<T>>;

//! Row `index` of a flat array whose rows have `length` elements.
template <typename Array>
auto row(Array&& array, std::size_t index, std::size_t length)
{
    return std::span(array.data() + index * length, length);
}

} // namespace gr::mimopilot::kernel
