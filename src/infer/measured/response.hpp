#pragma once

#include <span>

namespace nwbstim::inference {

/// What an amplifier's filter makes of a step: from 0 to 1, and at half height at time 0.
class Response {
 public:
  /// A moving average, one pole, two that ring, and four after Bessel and after Butterworth.
  static constexpr int shapes = 5;
  /// It is tabulated for these widths around half height.
  static constexpr int widths_before = 2;
  static constexpr int widths_after = 10;
  static constexpr int per_width = 64;

  /// `width` is the time that it would take at its slope at half height, in samples.
  Response(int shape, double width);

  [[nodiscard]] double at(double samples) const {
    const double place = samples * scale_ + widths_before * per_width;
    if (!(place > 0 && place < (widths_before + widths_after) * per_width - 1)) {
      return place > 0 ? 1 : 0;
    }
    const auto k = static_cast<int>(place);
    return table_[k] + (place - k) * (table_[k + 1] - table_[k]);
  }
  [[nodiscard]] double width() const { return width_; }

 private:
  double width_;
  double scale_;  // entries of the table per sample
  std::span<const double> table_;
};

}  // namespace nwbstim::inference
