#pragma once

#include <vector>

namespace nwbstim::inference {

/// What an amplifier's filter makes of a step: from 0 to 1, and at half height at time 0.
class Response {
 public:
  /// A moving average, one pole, two that ring, and four after Bessel and after Butterworth.
  static constexpr int shapes = 5;

  /// `width` is the time that it would take at its slope at half height, in samples.
  Response(int shape, double width);

  [[nodiscard]] double at(double samples) const;
  [[nodiscard]] int shape() const { return shape_; }
  [[nodiscard]] double width() const { return width_; }

 private:
  int shape_;
  double width_;
  const std::vector<double>* table_;
};

}  // namespace nwbstim::inference
