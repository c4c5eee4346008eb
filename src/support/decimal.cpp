#include "support/decimal.hpp"

#include <algorithm>
#include <cmath>

#ifdef NWBSTIM_FAST_FLOAT
#include <fast_float/fast_float.h>
#endif

namespace nwbstim {

std::from_chars_result read_double(const char* first, const char* last, double& value) {
#ifdef NWBSTIM_FAST_FLOAT
  double read = 0;  // fast_float stores a value that is out of range, and the standard does not
  const auto result = fast_float::from_chars(first, last, read);
  if (result.ec == std::errc()) {
    value = read;
  }
  return {result.ptr, result.ec};
#else
  return std::from_chars(first, last, value);
#endif
}

std::optional<double> finite_number(std::string_view text) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto read = read_double(text.data(), text.data() + text.size(), value);
  return read.ec == std::errc() && read.ptr == end && std::isfinite(value) ? std::optional(value)
                                                                           : std::nullopt;
}

double times_power_of_ten(long long digits, int power) {
  std::array<char, 48> text{};
  char* end = std::to_chars(text.data(), text.data() + 24, digits).ptr;
  *end++ = 'e';
  end = std::to_chars(end, text.data() + text.size(), power).ptr;
  double value = std::copysign(power > 0 ? HUGE_VAL : 0.0, static_cast<double>(digits));
  read_double(text.data(), end, value);
  return value;
}

Figures::Figures(double magnitude, int digits) {
  char* const first = buffer.data();
  char* const last = first + buffer.size();
  constexpr auto form = std::chars_format::scientific;
  char* const end = digits > 0
                        ? std::to_chars(first, last, magnitude, form, std::min(digits, 17) - 1).ptr
                        : std::to_chars(first, last, magnitude, form).ptr;
  char* const e = std::find(first, end, 'e');
  std::from_chars(e + (e[1] == '+' ? 2 : 1), end, exponent);
  count = std::string_view(first, std::remove(first, e, '.')).find_last_not_of('0') + 1;
}

void Figures::append_to(std::string& text, int shift, int least, int most) const {
  const std::string_view figures(buffer.data(), count);
  const int power = exponent + shift;
  const bool is_plain = power >= least && power <= most;
  if (is_plain && power < 0) {
    text.append("0.").append(static_cast<std::size_t>(-power - 1), '0').append(figures);
    return;
  }
  const std::size_t whole = is_plain ? static_cast<std::size_t>(power) + 1 : 1;
  text += figures.substr(0, whole);
  if (count > whole) {
    text.append(1, '.').append(figures.substr(whole));
  } else {
    text.append(whole - count, '0');
  }
  if (!is_plain) {
    text.append(1, 'e').append(std::to_string(power));
  }
}

}  // namespace nwbstim
