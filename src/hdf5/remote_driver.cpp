// A virtual file driver through which HDF5 reads a file on an HTTP server.
#include "hdf5/remote_driver.hpp"

#if __has_include(<H5FDdevelop.h>)
#include <H5FDdevelop.h>  // from HDF5 1.14 on
#endif

#include <limits>

namespace nwbstim::h5 {
namespace {

/// HDF5 fills in the base, and hands a pointer to it to each function of the driver.
struct DrivenFile : H5FD_t {
  std::shared_ptr<io::RemoteFile> remote;
  haddr_t end_of_addresses = 0;
};

std::shared_ptr<io::RemoteFile>& file_being_opened() {
  static std::shared_ptr<io::RemoteFile> file;
  return file;
}

/// The members are set by name, because each release of HDF5 adds some.
H5FD_class_t remote_driver_class() {
  H5FD_class_t driver{};
#ifdef H5FD_CLASS_VERSION
  driver.version = H5FD_CLASS_VERSION;
  driver.value = 418;  // 256 to 511 are for drivers that are not registered with The HDF Group
#endif
  driver.name = "nwbstim_http";
  driver.maxaddr = std::numeric_limits<std::int64_t>::max();
  driver.fc_degree = H5F_CLOSE_WEAK;
  driver.open = [](const char*, unsigned, hid_t, haddr_t) -> H5FD_t* {
    return file_being_opened() ? new (std::nothrow) DrivenFile{{}, file_being_opened()} : nullptr;
  };
  driver.close = [](H5FD_t* file) -> herr_t {
    delete static_cast<DrivenFile*>(file);
    return 0;
  };
  // Without its features, HDF5 reads no more than it needs. The cache decides what else to fetch.
  driver.query = [](const H5FD_t*, unsigned long* features) -> herr_t {
    *features = 0;
    return 0;
  };
  driver.get_eoa = [](const H5FD_t* file, H5FD_mem_t) {
    return static_cast<const DrivenFile*>(file)->end_of_addresses;
  };
  driver.set_eoa = [](H5FD_t* file, H5FD_mem_t, haddr_t end) -> herr_t {
    static_cast<DrivenFile*>(file)->end_of_addresses = end;
    return 0;
  };
  driver.get_eof = [](const H5FD_t* file, H5FD_mem_t) -> haddr_t {
    return static_cast<const DrivenFile*>(file)->remote->size();
  };
  driver.read = [](H5FD_t* file, H5FD_mem_t, hid_t, haddr_t begin, std::size_t size,
                   void* out) -> herr_t {
    try {
      static_cast<DrivenFile*>(file)->remote->read(begin, {static_cast<char*>(out), size});
      return 0;
    } catch (...) {
      failure_to_transfer() = std::current_exception();  // it must not pass through HDF5
      return -1;
    }
  };
  driver.write = [](H5FD_t*, H5FD_mem_t, hid_t, haddr_t, std::size_t, const void*) -> herr_t {
    return -1;
  };
  return driver;
}

}  // namespace

RemoteAccess::RemoteAccess(const H5::FileAccPropList& access,
                           std::shared_ptr<io::RemoteFile> file) {
  static const H5FD_class_t driver_class = remote_driver_class();
  static const hid_t driver = checked(H5FDregister(&driver_class));
  checked(H5Pset_driver(access.getId(), driver, nullptr));
  file_being_opened() = std::move(file);
}

RemoteAccess::~RemoteAccess() { file_being_opened().reset(); }

}  // namespace nwbstim::h5
