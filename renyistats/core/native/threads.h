// Running a loop on several threads.
#pragma once

#include <atomic>
#include <exception>
#include <thread>
#include <vector>

#include "kernel.h"

namespace rs {

// Hands out 0, 1, ..., size - 1, each once, to whichever thread asks.
class Tickets {
   public:
    explicit Tickets(Index total) : size(total) {}
    bool take(Index& ticket) { return (ticket = next++) < size; }
    void withdraw() { next = size; }

   private:
    const Index size;
    std::atomic<Index> next{0};
};

// Call work(tickets) on up to n_threads threads, this one included. The first
// exception stops the others at their next ticket and is rethrown here.
template <class Work>
void share(Index n_tickets, Index n_threads, Work work) {
    Tickets tickets(n_tickets);
    std::exception_ptr failure;
    std::atomic<bool> failed{false};
    const auto guarded = [&] {
        try {
            work(tickets);
        } catch (...) {
            tickets.withdraw();
            if (!failed.exchange(true)) failure = std::current_exception();
        }
    };
    std::vector<std::thread> helpers;
    try {
        for (Index i = 1; i < n_threads && i < n_tickets; ++i) helpers.emplace_back(guarded);
    } catch (const std::exception&) {
        // The threads that did start take all the tickets.
    }
    guarded();
    for (std::thread& helper : helpers) helper.join();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace rs
