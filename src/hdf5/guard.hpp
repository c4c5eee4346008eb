#pragma once

#include <H5Cpp.h>

#include <exception>
#include <mutex>
#include <nwbstim/error.hpp>

#include "hdf5/hdf5.hpp"

namespace nwbstim::h5 {

/// Holds the lock on HDF5, and meanwhile has its errors kept for `failure`. A program that uses
/// HDF5 itself may set another handler of errors at any time, and gets that back.
class Lock {
 public:
  Lock();
  ~Lock();
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;

 private:
  std::lock_guard<std::recursive_mutex> held_;
  H5E_auto2_t handler_ = nullptr;
  void* handler_data_ = nullptr;
};

/// The innermost cause of this thread's last HDF5 error, as the end of a sentence.
std::string failure();

/// What made a read of a remote file fail inside this thread's current call to HDF5, or null.
std::exception_ptr& failure_to_transfer();

/// Whether there is such a failure, or a write has failed. Even a call that only looks something up
/// may write, to make room in HDF5's cache.
bool has_io_failed();

/// Throws that failure. It is the true cause of whatever HDF5 made of it.
[[noreturn]] void throw_io_failure(const std::string& place);

/// Says that a file or an object is damaged, unless the `cause` points to a newer format of HDF5.
[[noreturn]] void throw_damage(const std::string& place, const std::string& cause);

/// Throws this thread's last HDF5 error.
[[noreturn]] void throw_failure(const std::string& place, std::string_view what);

[[noreturn]] void throw_status();

/// Turns the status of a C function, used where the C++ API has no counterpart, into an exception.
template <class Status>
Status checked(Status status) {
  if (status < 0) {
    throw_status();
  }
  return status;
}

/// A handle of the C API, for the calls that are made for every attribute of a file. The C++ API
/// spends as long on counting references as on the work.
template <herr_t (*close)(hid_t)>
struct Scoped {
  explicit Scoped(hid_t opened) : id(checked(opened)) {}
  ~Scoped() { close(id); }
  Scoped(const Scoped&) = delete;
  Scoped& operator=(const Scoped&) = delete;
  hid_t id;
};

/// Calls HDF5 under the lock. `place()` starts the message of a failure.
template <class Place, class Call>
auto guarded(const Place& place, std::string_view what, const Call& call) {
  const Lock held;
  const auto require_io = [&] {
    if (has_io_failed()) {
      throw_io_failure(place());
    }
  };
  try {
    if constexpr (std::is_void_v<decltype(call())>) {
      call();
      require_io();
    } else {
      auto result = call();
      require_io();
      return result;
    }
  } catch (const H5::Exception&) {
    throw_failure(place(), what);
  }
}

/// Why a handle of this thread failed to close, and so to write what it held; or empty.
std::string& failure_to_close();

/// Records that in `failure_to_close`, and keeps HDF5 from closing the handle again at exit.
void note_failure_to_close();

/// A handle that closes under the lock.
template <class T, class... Arguments>
std::shared_ptr<T> share(Arguments&&... arguments) {
  return {new T(std::forward<Arguments>(arguments)...), [](T* handle) {
            const Lock held;
            if constexpr (std::is_base_of_v<H5::H5Object, T>) {
              try {
                handle->close();
              } catch (const H5::Exception&) {
                note_failure_to_close();
                return;  // its destructor would try again, and print to stderr
              }
            }
            delete handle;
          }};
}

/// Lets HDF5 read what h5py compressed with LZF, unless it has that filter already.
void register_lzf();

/// Link access that refuses to leave the file.
hid_t inside_file();

/// For reading or writing so many values of a dataset. HDF5 clears its buffer for conversions each
/// time, and by default that has 1 MiB, however few the values are.
struct Transfer : Scoped<H5Pclose> {
  Transfer(std::size_t n_values, std::size_t value_bytes);
};

struct Data::Buffer {
  hid_t stored = H5I_INVALID_HID;
  hid_t in_memory = H5I_INVALID_HID;
  std::optional<hsize_t> length{};  ///< nothing for a scalar
  std::vector<std::byte> bytes{};
  std::vector<std::string> texts{};          ///< that `bytes` points to
  std::shared_ptr<H5::DataType> own_type{};  ///< keeps a type open that only this one uses

  /// A new dataspace, which the caller closes.
  [[nodiscard]] hid_t space() const {
    return length ? H5Screate_simple(1, &*length, nullptr) : H5Screate(H5S_SCALAR);
  }
};

}  // namespace nwbstim::h5
