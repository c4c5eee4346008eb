#pragma once

#include <array>
#include <charconv>
#include <optional>
#include <string>
#include <string_view>

/// Reads decimal numerals, and moves their point, so that a prefix costs no rounding.
namespace nwbstim {

/// `std::from_chars` for a double, which libc++ lacks.
std::from_chars_result read_double(const char* first, const char* last, double& value);

/// Nothing unless the whole text is a finite number.
std::optional<double> finite_number(std::string_view text);

/// The double nearest to `digits` times 10^`power`. Beyond the range, that is 0 or infinite.
double times_power_of_ten(long long digits, int power);

/// The digits of a magnitude, with the point after the first, times 10^`exponent`.
struct Figures {
  /// With `digits` 0, the fewest that read back exactly. `magnitude` is finite and above 0.
  explicit Figures(double magnitude, int digits = 0);

  /// Appends them times 10^`shift`, without an exponent if that would be from `least` to `most`.
  void append_to(std::string& text, int shift, int least, int most) const;

  std::array<char, 32> buffer{};
  std::size_t count = 0;
  int exponent = 0;
};

}  // namespace nwbstim
