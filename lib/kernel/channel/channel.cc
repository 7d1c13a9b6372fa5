#include "front_end.h"
#include "user_path.h"

#include <gnuradio/mimopilot/kernel/channel.h>

#include <deque>
#include <stdexcept>

namespace gr::mimopilot::kernel {

using namespace simulation;

namespace {

constexpr std::size_t most_truths_kept = 64;

//! A frame's truth, whose phases are added up as the oscillators reach the reference sample.
struct truth_in_progress {
    channel_truth truth;
    std::int64_t elapsed = 0;
};

} // namespace

struct channel::state {
    state(channel_config given, random_stream stream)
        : config(std::move(given)), receiver(config, stream), sum(config.rx_antennas)
    {
        for (std::size_t user = 0; user < config.users.size(); ++user)
            paths.emplace_back(config, user, stream);
        tune();
    }

    void tune()
    {
        const auto narrowest = std::ranges::min(config.users, {}, &channel_user::linewidth_hz);
        const double at_receiver = config.rx_linewidth_share * narrowest.linewidth_hz;
        receiver.phase_noise.set_linewidth(at_receiver / config.sample_rate);
        for (std::size_t user = 0; user < paths.size(); ++user) {
            const auto& settings = config.users[user];
            const double at_transmitter = settings.linewidth_hz - at_receiver;
            paths[user].phase_noise.set_linewidth(at_transmitter / config.sample_rate);
            paths[user].carrier.set_frequency(settings.cfo / config.fft_len);
        }
    }

    void set_each(double channel_user::* setting, const std::vector<double>& values)
    {
        if (values.size() != 1 && values.size() != paths.size())
            throw std::invalid_argument("give one value, or one for each user");
        for (std::size_t user = 0; user < paths.size(); ++user) {
            auto changed = config.users[user];
            changed.*setting = values[user % values.size()];
            check(changed);
        }
        for (std::size_t user = 0; user < paths.size(); ++user)
            config.users[user].*setting = values[user % values.size()];
        tune();
    }

    //! Reads the oscillators that are due. Returns how much of `count` may pass until the next.
    int read_phases(int count)
    {
        const auto is_due = [&count](std::int64_t wait) {
            count = wait > 0 ? std::min<std::int64_t>(count, wait) : count;
            return wait == 0;
        };
        for (auto& [truth, elapsed] : truths)
            for (std::size_t user = 0; user < paths.size(); ++user) {
                const int sent = config.reference - std::lround(config.users[user].delay);
                if (is_due(std::max(sent, 0) - elapsed))
                    truth.phase[user] += paths[user].phase_noise.phase();
                if (!is_due(config.reference + latency - elapsed))
                    continue;
                truth.cfo[user] = config.users[user].cfo;
                const double turn = 2 * std::numbers::pi;
                const double ramp = turn * truth.cfo[user] * config.reference / config.fft_len;
                const double phase = paths[user].carrier.phase() + receiver.phase_noise.phase();
                truth.phase[user] = std::remainder(truth.phase[user] + phase - ramp, turn);
            }
        return count;
    }

    channel_config config;
    const int latency = resampler::latency(config);
    std::deque<user_path> paths;
    front_end receiver;
    antenna_blocks sum;
    recycling_queue<truth_in_progress> truths;
    std::int64_t frame = 0;    //!< The next to begin
    std::int64_t time = 0;     //!< Of the next input sample
    std::int64_t position = 0; //!< Of the same, in its frame
};

channel::channel(channel_config config, std::uint64_t seed)
{
    check(config);
    d_state = std::make_unique<state>(std::move(config), random_stream(seed));
    seek(0, 0);
}

channel::~channel() = default;

const channel_config& channel::config() const
{
    return d_state->config;
}

int channel::latency() const
{
    return d_state->latency;
}

int channel::tail() const
{
    return std::ranges::max_element(d_state->paths, {}, &user_path::tail)->tail();
}

void channel::begin_frame()
{
    auto& s = *d_state;
    if (s.truths.size() == most_truths_kept)
        s.truths.pop();
    auto& [truth, elapsed] = s.truths.push([] { return truth_in_progress(); });
    elapsed = 0;
    truth.frame = s.frame;
    truth.arrival = s.time + s.latency;
    truth.noise = s.receiver.noise_power();
    truth.taps.resize(s.config.rx_antennas * s.config.tx_antennas() * s.config.taps);
    for (auto* values : {&truth.cfo, &truth.phase, &truth.delay})
        values->assign(s.paths.size(), 0);
    for (std::size_t user = 0; user < s.paths.size(); ++user) {
        s.paths[user].begin_frame(s.frame, s.time);
        s.paths[user].true_taps(s.frame, s.time, truth.taps);
        truth.delay[user] = s.paths[user].true_delay();
    }
    s.receiver.begin_frame(s.frame++);
    s.position = 0;
}

void channel::process(std::span<const cf* const> in, std::span<cf* const> out, std::size_t count)
{
    auto& s = *d_state;
    if ((!in.empty() && std::ssize(in) != s.config.tx_antennas()) ||
        std::ssize(out) != s.config.rx_antennas)
        throw std::invalid_argument("the channel needs one row of samples for each antenna");
    for (std::size_t done = 0; done < count;) {
        const std::size_t to_block_end = block_len - s.position % block_len;
        const int run = s.read_phases(std::min(count - done, to_block_end));
        s.sum.clear(run);
        for (auto& path : s.paths)
            path.add_to(s.sum, in, done, s.position, run);
        s.receiver.process(s.sum, s.position, run);
        for (int rx = 0; rx < s.config.rx_antennas; ++rx)
            merge(s.sum[rx], out[rx] + done, run);
        for (auto& entry : s.truths)
            entry.elapsed += run;
        s.time += run;
        s.position += run;
        done += run;
    }
}

bool channel::next_truth(channel_truth& truth)
{
    auto& s = *d_state;
    if (!s.truths.size() || s.truths.front().elapsed <= s.config.reference + s.latency)
        return false;
    truth = s.truths.front().truth;
    s.truths.pop();
    return true;
}

void channel::seek(std::int64_t frame, std::int64_t sample)
{
    auto& s = *d_state;
    s.frame = frame;
    s.time = sample;
    for (auto& path : s.paths) {
        path.phase_noise.seek(sample);
        path.carrier.seek(sample - s.latency);
    }
    s.receiver.phase_noise.seek(sample);
    s.receiver.interferer.seek(sample);
}

void channel::set_snr_db(double snr_db)
{
    if (!(snr_db >= lowest_snr_db))
        throw std::invalid_argument("snr_db must be at least -200; infinity turns the noise off");
    d_state->config.snr_db = snr_db;
}

void channel::set_cfo(const std::vector<double>& cfo)
{
    d_state->set_each(&channel_user::cfo, cfo);
}

void channel::set_linewidth_hz(const std::vector<double>& linewidth_hz)
{
    d_state->set_each(&channel_user::linewidth_hz, linewidth_hz);
}

} // namespace gr::mimopilot::kernel
