#pragma once

// Carries emissions from a simulated USRP in one process to another, through a file.

#include "air.h"

#include <fstream>
#include <optional>
#include <string>

namespace gr::mimopilot::sim {

class air_writer
{
public:
    //! Throws if `path` cannot be written, or holds anything but an earlier transmission.
    explicit air_writer(const std::string& path);

    //! An emission of no length says that the transmitter has stopped.
    void write(const emission& sent);

private:
    std::string d_path;
    std::ofstream d_file;
};

//! Follows a file that may not exist yet, or may still be growing.
class air_reader
{
public:
    air_reader(std::string path, int64_t frame_len) : heard(frame_len), d_path(std::move(path)) {}

    //! Reads what there is up to sample `until`. The first emission is moved to `first_at`.
    void catch_up(int64_t until, int64_t first_at);

    air heard;
    bool ended = false;

private:
    std::optional<emission> read();

    std::optional<int64_t> d_shift;
    std::string d_path;
    std::ifstream d_file;
    std::streamoff d_position = 0;
};

} // namespace gr::mimopilot::sim
