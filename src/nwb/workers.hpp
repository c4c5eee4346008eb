#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <mutex>

namespace nwbstim {

/// Runs loops on a limited number of threads. A loop may start another, and whichever has work left
/// takes the threads that fall idle. So one large family and many small ones both use all cores.
class Workers {
 public:
  explicit Workers(std::size_t threads) : spare_(static_cast<std::ptrdiff_t>(threads) - 1) {}

  /// Calls `work` once for each number below `n`. If one throws, all loops stop early, and each
  /// throws that exception.
  void for_each(std::size_t n, const std::function<void(std::size_t)>& work);

 private:
  bool take_spare_thread();

  std::atomic<std::ptrdiff_t> spare_;
  std::atomic<bool> has_failed_ = false;
  std::mutex mutex_;
  std::exception_ptr failure_;
};

}  // namespace nwbstim
