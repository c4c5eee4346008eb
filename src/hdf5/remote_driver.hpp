#pragma once

#include "hdf5/guard.hpp"
#include "io/remote_file.hpp"

namespace nwbstim::h5 {

/// While this lives, under the lock, a file that is opened with `access` is the remote one. At any
/// other time the driver opens nothing, so no name inside a file can lead HDF5 to another address.
class RemoteAccess {
 public:
  RemoteAccess(const H5::FileAccPropList& access, std::shared_ptr<io::RemoteFile> file);
  ~RemoteAccess();
  RemoteAccess(const RemoteAccess&) = delete;
  RemoteAccess& operator=(const RemoteAccess&) = delete;
};

}  // namespace nwbstim::h5
