#pragma once

#include <mutex>

#include "hdf5/hdf5.hpp"

namespace nwbstim {

/// Fetches the samples of a remote file ahead of their use. Whoever reads one selected series
/// after another will probably go on, so each fetch takes twice as many series as the one before.
class SamplesAhead {
 public:
  /// The paths and addresses of the series that were selected last, in their order.
  void expect(std::vector<std::pair<std::string, h5::Address>> series);
  /// Is called before the samples of a series are read, from any thread.
  void fetch(const h5::File& file, const std::string& path);

 private:
  std::mutex mutex_;
  std::vector<std::pair<std::string, h5::Address>> waiting_;
  std::size_t at_once_ = 1;
};

}  // namespace nwbstim
