#pragma once

#include <H5Cpp.h>

#include <mutex>
#include <nwbstim/error.hpp>

#include "hdf5/hdf5.hpp"

namespace nwbstim::h5 {

/// Takes the lock on HDF5, and has its errors kept for `failure` in place of being printed.
std::unique_lock<std::recursive_mutex> lock();

/// The innermost cause of this thread's last HDF5 error, as the end of a sentence.
std::string failure();

/// Turns the status of a C function, used where the C++ API has no counterpart, into an exception.
template <class Status>
Status checked(Status status) {
  if (status < 0) {
    throw H5::Exception();
  }
  return status;
}

/// Calls HDF5 under the lock. `place()` starts the message of a failure.
template <class Place, class Call>
auto guarded(const Place& place, std::string_view what, const Call& call) {
  const auto held = lock();
  try {
    return call();
  } catch (const H5::Exception&) {
    throw InputError(place() + ": " + std::string(what) + ": " + failure());
  }
}

/// Why a handle of this thread failed to close, and so to write what it held; or empty.
std::string& failure_to_close();

/// A handle that closes under the lock.
template <class T, class... Arguments>
std::shared_ptr<T> share(Arguments&&... arguments) {
  return {new T(std::forward<Arguments>(arguments)...), [](T* handle) {
            const auto held = lock();
            if constexpr (std::is_base_of_v<H5::H5Object, T>) {
              try {
                handle->close();
              } catch (const H5::Exception&) {
                failure_to_close() = failure();
                return;  // its destructor would try again, and print to stderr
              }
            }
            delete handle;
          }};
}

/// Link access that refuses to leave the file.
hid_t inside_file();

struct Data::Buffer {
  H5::DataType stored;
  H5::DataType in_memory;
  H5::DataSpace space;
  std::vector<std::byte> bytes{};
  std::vector<std::string> texts{};  // that `bytes` points to
};

}  // namespace nwbstim::h5
