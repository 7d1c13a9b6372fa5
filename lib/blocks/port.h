#pragma once

#include <gnuradio/block_detail.h>
#include <gnuradio/io_signature.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <vector>

namespace gr::mimopilot {

//! Items that a stream buffer holds at least. Small buffers cost a thread switch every few frames.
constexpr int buffer_items = 1 << 16;

/*!
 * The memory that one frame fills on a stream port: any number of arrays, one after another.
 * Frames cross it piecemeal, so no frame is too large for a neighbour's buffer.
 */
class port
{
public:
    //! A frame takes at least one item, which carries its tags even if the arrays are empty.
    template <typename Item, typename... Arrays>
    static port of(Arrays&&... arrays)
    {
        return port(sizeof(Item), {std::as_writable_bytes(std::span(arrays))...});
    }

    //! The same port with zeros around each frame, for output only.
    port padded(std::size_t before, std::size_t after) const
    {
        port wider = *this;
        wider.d_first_byte = before * d_item_size;
        wider.d_items += before + after;
        return wider;
    }

    int item_size() const { return static_cast<int>(d_item_size); }
    std::size_t items() const { return d_items; }

    void store(std::size_t first, std::size_t count, const void* stream) const
    {
        each_piece(first, count, [&](std::span<std::byte> piece, std::size_t offset) {
            std::memcpy(piece.data(), static_cast<const std::byte*>(stream) + offset, piece.size());
        });
    }

    void load(std::size_t first, std::size_t count, void* stream) const
    {
        auto* bytes = static_cast<std::byte*>(stream);
        std::size_t filled = 0;
        each_piece(first, count, [&](std::span<std::byte> piece, std::size_t offset) {
            std::memset(bytes + filled, 0, offset - filled);
            std::memcpy(bytes + offset, piece.data(), piece.size());
            filled = offset + piece.size();
        });
        std::memset(bytes + filled, 0, count * d_item_size - filled);
    }

private:
    port(std::size_t item_size, std::vector<std::span<std::byte>> arrays)
        : d_item_size(item_size), d_arrays(std::move(arrays))
    {
        std::size_t bytes = 0;
        for (const auto& array : d_arrays)
            bytes += array.size();
        d_items = std::max<std::size_t>(1, bytes / item_size);
    }

    //! Visits the part of each array within `count` items from `first`, with its byte offset there.
    template <typename Visit>
    void each_piece(std::size_t first, std::size_t count, Visit visit) const
    {
        const std::size_t begin = first * d_item_size, end = begin + count * d_item_size;
        std::size_t position = d_first_byte;
        for (const auto& array : d_arrays) {
            const std::size_t from = std::max(begin, position);
            const std::size_t to = std::min(end, position + array.size());
            if (from < to)
                visit(array.subspan(from - position, to - from), from - begin);
            position += array.size();
        }
    }

    std::size_t d_item_size;
    std::vector<std::span<std::byte>> d_arrays;
    std::size_t d_first_byte = 0;
    std::size_t d_items = 0;
};

using ports = std::vector<port>;

//! Blocks start with this, and take their signatures from their ports once the arrays exist.
inline io_signature::sptr no_streams()
{
    return io_signature::make(0, 0, 0);
}

//! The last `optional` ports may be left unconnected.
inline io_signature::sptr signature_of(const ports& all, int optional = 0)
{
    std::vector<int> sizes;
    for (const port& each : all)
        sizes.push_back(each.item_size());
    const int count = static_cast<int>(all.size());
    return count ? io_signature::makev(count - optional, count, sizes) : no_streams();
}

struct input_state {
    int items;
    bool ended;
};

//! What an input holds now, which may be more than the scheduler last saw.
inline input_state state_of(block_detail& detail, int input)
{
    const auto reader = detail.input(input);
    const gr::thread::scoped_lock guard(*reader->mutex());
    return {reader->items_available(), reader->done()};
}

} // namespace gr::mimopilot
