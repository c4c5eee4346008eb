#include "hdf5/guard.hpp"

#include <atomic>

namespace nwbstim::h5 {
namespace {

std::atomic<unsigned> calls_so_far = 0;

std::string& last_cause() {
  thread_local std::string cause;
  return cause;
}

herr_t keep_cause(hid_t stack, void* /*data*/) {
  const auto keep = [](unsigned depth, const H5E_error2_t* error, void*) -> herr_t {
    const std::string_view text = error->desc == nullptr ? "" : error->desc;
    if (depth == 0 || text.starts_with("required filter")) {
      last_cause() = text;
    }
    return 0;
  };
  return H5Ewalk2(stack, H5E_WALK_UPWARD, keep, nullptr);
}

}  // namespace

unsigned call_count() { return calls_so_far.load(std::memory_order_relaxed); }

std::unique_lock<std::recursive_mutex> lock() {
  static std::recursive_mutex mutex;
  std::unique_lock held(mutex);
  calls_so_far.store(call_count() + 1, std::memory_order_relaxed);
  // Each thread has its own error stack.
  thread_local const herr_t silenced = H5Eset_auto2(H5E_DEFAULT, keep_cause, nullptr);
  (void)silenced;
  return held;
}

std::string& failure_to_close() {
  thread_local std::string cause;
  return cause;
}

std::string failure() {
  const std::string& cause = last_cause();
  // A failed system call comes with addresses and buffer sizes around the words that matter.
  constexpr std::string_view label = "error message = '";
  if (const auto at = cause.find(label); at != std::string::npos) {
    const auto from = at + label.size();
    return cause.substr(from, cause.find('\'', from) - from);
  }
  return cause.empty() ? "HDF5 gives no reason" : cause;
}

hid_t inside_file() {
  static const hid_t list = [] {
    const hid_t created = checked(H5Pcreate(H5P_LINK_ACCESS));
    const auto refuse = [](const char*, const char*, const char*, const char*, unsigned*, hid_t,
                           void*) -> herr_t { return -1; };
    checked(H5Pset_elink_cb(created, refuse, nullptr));
    return created;
  }();
  return list;
}

}  // namespace nwbstim::h5
