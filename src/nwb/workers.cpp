#include "nwb/workers.hpp"

#include <thread>
#include <vector>

namespace nwbstim {

bool Workers::take_spare_thread() {
  std::ptrdiff_t spare = spare_;
  while (spare > 0 && !spare_.compare_exchange_weak(spare, spare - 1)) {
  }
  return spare > 0;
}

void Workers::for_each(std::size_t n, const std::function<void(std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  const auto run = [&](const std::function<void()>& before_each) {
    try {
      for (std::size_t i = next++; i < n && !has_failed_; i = next++) {
        before_each();
        work(i);
      }
    } catch (...) {
      const std::lock_guard held(mutex_);
      failure_ = failure_ ? failure_ : std::current_exception();
      has_failed_ = true;
    }
  };
  std::vector<std::thread> helpers;
  run([&] {
    while (next + helpers.size() < n && take_spare_thread()) {
      helpers.emplace_back([&] {
        run([] {});
        ++spare_;
      });
    }
  });
  ++spare_;  // this thread only waits now
  for (std::thread& helper : helpers) {
    helper.join();
  }
  --spare_;
  if (has_failed_) {
    const std::lock_guard held(mutex_);
    std::rethrow_exception(failure_);
  }
}

}  // namespace nwbstim
