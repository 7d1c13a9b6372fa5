#pragma once

#include "frame_worker.h"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace gr::mimopilot {

/*!
 * Demodulates frames on several threads and gives them back in order. The owner's thread is one
 * of them, and the only one that calls these functions. The others sleep unless frames pile up.
 */
class frame_pool
{
public:
    //! With `threads` 0 the number follows the cores and the size of a frame.
    frame_pool(kernel::layout_ptr link, int threads);

    bool empty() const { return d_pending.empty(); }
    bool full() const { return d_pending.size() == d_capacity; }

    //! Where the next frame's info and samples go, while the pool is not full.
    timed_frame& vacant() { return d_own.frame; }
    //! Takes them from there, to make what the block's connected ports carry.
    void submit(gr::basic_block& block, int outputs);

    //! The oldest job if it is finished, or null.
    const frame_job* finished() const;
    void release();

    //! Demodulates a waiting frame here, or if none waits, sleeps until the oldest is finished.
    void help();
    //! Leaves the waiting frames to the other threads.
    void delegate();
    void clear();

private:
    struct job : frame_job {
        std::atomic<bool> finished = false;
    };

    void run_next(frame_worker& worker, std::unique_lock<std::mutex>& lock);
    void work(std::stop_token stop);

    const kernel::layout_ptr d_link;
    const std::size_t d_threads, d_capacity;
    frame_worker d_own;
    std::vector<std::unique_ptr<job>> d_spare; //!< A stack: the last one used is still in the cache
    std::deque<std::unique_ptr<job>> d_pending;

    std::mutex d_mutex;
    std::deque<job*> d_waiting;
    std::condition_variable_any d_submitted;
    std::condition_variable d_done;
    std::vector<std::jthread> d_workers;
};

} // namespace gr::mimopilot
