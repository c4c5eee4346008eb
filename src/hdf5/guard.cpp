#include "hdf5/guard.hpp"

#include <algorithm>
#include <atomic>

#include "io/http_client.hpp"
#include "io/process.hpp"

namespace nwbstim::h5 {
namespace {

std::atomic<unsigned> calls_so_far = 0;
std::atomic<int> locks_held = 0;

std::recursive_mutex& hdf5_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

std::string& last_cause() {
  thread_local std::string cause;
  return cause;
}

/// Whether a write has failed inside this thread's current call to HDF5.
bool& has_failed_to_write() {
  thread_local bool has_failed = false;
  return has_failed;
}

herr_t keep_cause(hid_t stack, void* /*data*/) {
  const auto keep = [](unsigned depth, const H5E_error2_t* error, void*) -> herr_t {
    const std::string_view text = error->desc == nullptr ? "" : error->desc;
    if (depth == 0 || text.starts_with("required filter")) {
      last_cause() = text;
    }
    if (error->maj_num == H5E_IO && error->min_num == H5E_WRITEERROR) {
      has_failed_to_write() = true;
    }
    return 0;
  };
  return H5Ewalk2(stack, H5E_WALK_UPWARD, keep, nullptr);
}

bool names_unknown_version(const std::string& cause) {
  return cause.starts_with("bad ") && cause.find("version") != std::string::npos;
}

}  // namespace

unsigned call_count() {
  return calls_so_far.load(std::memory_order_relaxed) + io::transfer_activity();
}

bool is_in_call() { return locks_held > 0; }

Lock::Lock() : held_(hdf5_mutex()) {
  ++calls_so_far;
  if (++locks_held == 1) {
    H5Eget_auto2(H5E_DEFAULT, &handler_, &handler_data_);
    H5Eset_auto2(H5E_DEFAULT, keep_cause, nullptr);
  }
}

Lock::~Lock() {
  if (--locks_held == 0) {
    H5Eset_auto2(H5E_DEFAULT, handler_, handler_data_);
    failure_to_transfer() = nullptr;
    has_failed_to_write() = false;
  }
}

void in_one_turn(const std::function<void()>& calls) {
  const Lock held;
  calls();
}

std::exception_ptr& failure_to_transfer() {
  thread_local std::exception_ptr cause;
  return cause;
}

bool has_io_failed() { return failure_to_transfer() || has_failed_to_write(); }

void throw_io_failure(const std::string& place) {
  if (failure_to_transfer()) {
    std::rethrow_exception(failure_to_transfer());
  }
  throw InputError(place + ": cannot be written: " + failure());
}

void note_failure_to_close() {
  failure_to_close() = failure();
  // HDF5 frees a file that it fails to close, as on a full disk, but keeps its handle, and crashes
  // on that when it cleans up at exit.
  io::skip_library_cleanup_at_exit();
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

void throw_status() {
  keep_cause(H5E_DEFAULT, nullptr);  // a failed iteration calls no handler
  throw H5::Exception();
}

void throw_damage(const std::string& place, const std::string& cause) {
  if (has_io_failed()) {
    throw_io_failure(place);
  }
  if (names_unknown_version(cause)) {
    throw NewerFormat(
        place +
        ": appears to be in a newer HDF5 format than this build's HDF5 " H5_PACKAGE_VERSION
        " reads (" +
        cause +
        "); build nwbstim with a newer HDF5, or write the file "
        "again in the default format, which in h5py is without libver=\"latest\"");
  }
  throw InputError(place + ": is damaged: " + cause);
}

void throw_failure(const std::string& place, std::string_view what) {
  if (has_io_failed()) {
    throw_io_failure(place);
  }
  const std::string cause = failure();
  if (cause.starts_with("required filter")) {
    throw OutOfReach(place + ": cannot be decompressed: " + cause +
                     "; set HDF5_PLUGIN_PATH to a folder that has its plugin, or write the file "
                     "again with gzip");
  }
  if (cause.starts_with("bad ")) {
    throw_damage(place, cause);
  }
  throw InputError(place + ": " + std::string(what) + ": " + cause);
}

Transfer::Transfer(std::size_t n_values, std::size_t value_bytes)
    : Scoped(H5Pcreate(H5P_DATASET_XFER)) {
  constexpr std::size_t least = 4096;
  constexpr std::size_t most = std::size_t{1} << 20;
  // A value of variable length is larger in the file than HDF5 says that it is.
  const std::size_t bytes =
      std::max(2 * value_bytes, std::clamp(n_values * value_bytes, least, most));
  checked(H5Pset_buffer(id, bytes, nullptr, nullptr));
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
