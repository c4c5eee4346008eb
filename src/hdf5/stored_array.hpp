#pragma once

#include "hdf5/guard.hpp"

namespace nwbstim::h5 {

/// An open attribute or dataset. Its type and its shape are asked of HDF5 once, when they are first
/// needed. All but the destructor are called under the lock.
struct Array::Stored {
  /// Takes over the handle of an attribute.
  explicit Stored(hid_t attribute) : id(attribute) {}
  explicit Stored(std::shared_ptr<H5::H5Object> of) : id(of->getId()), dataset(std::move(of)) {}
  ~Stored();
  Stored(const Stored&) = delete;
  Stored& operator=(const Stored&) = delete;

  hid_t type_id();
  const DataType& type();
  const std::vector<std::int64_t>& shape();
  std::int64_t size();
  /// HDF5 would open whichever files a dataset names, and gives zeros for those of a virtual one
  /// that are missing. So this throws OutOfReach for such a dataset.
  void require_in_file(const std::string& place);

  hid_t id;
  std::shared_ptr<H5::H5Object> dataset;  ///< null for an attribute

 private:
  hid_t type_id_ = H5I_INVALID_HID;
  std::optional<DataType> type_;
  std::optional<std::vector<std::int64_t>> shape_;
  std::int64_t size_ = 0;
  bool is_in_file_ = false;
};

}  // namespace nwbstim::h5
