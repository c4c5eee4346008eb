#pragma once

#include <climits>
#include <nwbstim/trace.hpp>
#include <optional>
#include <span>
#include <string_view>

/// Numbers as tables print them, and what their digits say about their precision.
namespace nwbstim::waveforms {

struct Numeral {
  double value = 0;
  int digits = 0;               ///< significant ones; 0 for a zero
  int last_place = 0;           ///< the power of ten of the last digit
  char separator = 0;           ///< '.' or ',', if there is one
  bool may_be_grouped = false;  ///< "1,500" may also be 1500
  char thousands = 0;           ///< what stands between its thousands, if anything does
  bool fits_float32 = true;     ///< a float32 prints as this
};

/// Reads "-1.5e-3", "−0,25", "1.0D+02" or "1,250.5", times 10^`power` and rounded once. "1,500" is
/// 1.5, unless `thousands` says that the comma stands between thousands.
std::optional<Numeral> read_numeral(std::string_view cell, int power = 0, char thousands = 0);

/// Takes the unit off the end of "0.5 ms" or "10pA". Empty if the cell is no number with a unit.
std::string_view take_unit(std::string_view& cell);

/// Whether the cell is empty, "NaN", "NA" or the like.
bool marks_missing(std::string_view cell);

/// Gathers how the numbers of one column were printed.
class PrintedDigits {
 public:
  void add(const Numeral& numeral);
  /// The most that printing can have changed a value.
  [[nodiscard]] Precision rounding() const;
  /// The same for a waveform. One that only steps between levels shows no sign of rounding, so its
  /// "-10" is taken as -10.0000.
  [[nodiscard]] Precision precision_of(std::span<const double> samples) const;

 private:
  [[nodiscard]] double binary_rounding() const;

  int most_digits_ = 0;
  int finest_place_ = INT_MAX;
  int coarsest_place_of_longest_ = INT_MIN;
  bool all_fit_float32_ = true;
};

}  // namespace nwbstim::waveforms
