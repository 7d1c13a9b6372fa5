#include "frame_pool.h"

#include <stdexcept>
#include <string>

#ifdef __linux__
#include <sched.h>
#endif

namespace gr::mimopilot {
namespace {

constexpr int most_threads = 64;

int usable_cores()
{
#ifdef __linux__
    if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0)
        return CPU_COUNT(&cores);
#endif
    return std::thread::hardware_concurrency();
}

int thread_count(const kernel::layout& link, int threads)
{
    if (threads < 0 || threads > most_threads)
        throw std::invalid_argument("threads is " + std::to_string(threads) + "; give 1 to " +
                                    std::to_string(most_threads) + ", or 0 to follow the cores");
    if (threads > 0)
        return threads;
    // Each thread keeps several frames in memory. Past four, the frame sync is the limit.
    const bool large = std::int64_t(link.frame_len) * link.rx_antennas > 1 << 18;
    return large ? 1 : std::clamp(usable_cores(), 1, 4);
}

} // namespace

frame_pool::frame_pool(kernel::layout_ptr link, int threads)
    : d_link(std::move(link)), d_threads(thread_count(*d_link, threads)),
      d_capacity(d_threads == 1 ? 1 : 4 * d_threads), d_own(d_link)
{
}

void frame_pool::submit(gr::basic_block& block, int outputs)
{
    if (d_spare.empty())
        d_spare.emplace_back(std::make_unique<job>())->samples.resize(vacant().samples.size());
    job& next = *d_pending.emplace_back(std::move(d_spare.back()));
    d_spare.pop_back();
    next.finished = false;
    next.info = vacant().info;
    next.time = vacant().time;
    next.samples.swap(vacant().samples);
    next.outputs = outputs;
    next.messages.address(block);
    {
        const std::lock_guard lock(d_mutex);
        d_waiting.push_back(&next);
    }
    if (d_pending.size() > 2)
        delegate();
}

const frame_job* frame_pool::finished() const
{
    return !empty() && d_pending.front()->finished ? d_pending.front().get() : nullptr;
}

void frame_pool::release()
{
    d_spare.push_back(std::move(d_pending.front()));
    d_pending.pop_front();
}

void frame_pool::help()
{
    std::unique_lock lock(d_mutex);
    if (d_waiting.empty())
        d_done.wait(lock, [this] { return d_pending.front()->finished.load(); });
    else
        run_next(d_own, lock);
}

void frame_pool::delegate()
{
    while (d_workers.size() + 1 < d_threads)
        d_workers.emplace_back([this](std::stop_token stop) { work(stop); });
    d_submitted.notify_one();
}

void frame_pool::clear()
{
    while (!empty())
        finished() ? release() : help();
}

void frame_pool::run_next(frame_worker& worker, std::unique_lock<std::mutex>& lock)
{
    job& next = *d_waiting.front();
    d_waiting.pop_front();
    lock.unlock();
    worker.finish(next);
    lock.lock();
    next.finished = true;
    d_done.notify_one();
}

void frame_pool::work(std::stop_token stop)
{
    frame_worker worker(d_link);
    std::unique_lock lock(d_mutex);
    while (d_submitted.wait(lock, stop, [this] { return !d_waiting.empty(); }))
        run_next(worker, lock);
}

} // namespace gr::mimopilot
