#pragma once

#include <numeric>
#include <span>
#include <vector>

namespace nwbstim::comparison {

/// Gives the mean of any stretch of values in constant time.
class RunningSum {
 public:
  explicit RunningSum(std::span<const double> values) : sums_(values.size() + 1) {
    std::partial_sum(values.begin(), values.end(), sums_.begin() + 1);
  }

  [[nodiscard]] std::size_t size() const { return sums_.size() - 1; }
  [[nodiscard]] double mean(std::size_t begin, std::size_t end) const {
    return (sums_[end] - sums_[begin]) / static_cast<double>(end - begin);
  }
  /// The mean of the `width` values from `at` on, less the mean of the `width` values before.
  [[nodiscard]] double contrast(std::size_t at, std::size_t width) const {
    return (sums_[at + width] - 2 * sums_[at] + sums_[at - width]) / static_cast<double>(width);
  }

 private:
  std::vector<double> sums_;
};

/// Windows of one length are tried this many samples apart. One of them then lies within an eighth
/// of its length of any edge.
inline std::size_t stride_for(std::size_t width) { return (width + 3) / 4; }

}  // namespace nwbstim::comparison
