// Finds the number that a person would have typed: the decimal with the fewest digits in a range.
#include "infer/pieces/round_numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

namespace nwbstim::inference {
namespace {

int leading_power(double value) {
  return static_cast<int>(std::floor(std::log10(std::abs(value))));
}

/// digits × 10^power, rounded once, as if it had been typed.
double decimal(double digits, int power) {
  std::array<char, 48> text{};
  char* end = std::to_chars(text.data(), text.data() + 24, std::llround(digits)).ptr;
  *end++ = 'e';
  end = std::to_chars(end, text.data() + text.size(), power).ptr;
  double value = 0;
  std::from_chars(text.data(), end, value);
  return value;
}

/// Whether the powers of ten for all grades of a value stay within the range of a double.
bool is_ordinary(double value) { return std::abs(value) > 1e-280 && std::abs(value) < 1e280; }

}  // namespace

double grade_spacing(double value, int grade) {
  const int power = (is_ordinary(value) ? leading_power(value) : 0) - (grade + 1) / 2;
  return std::pow(10.0, power) * (grade % 2 == 0 ? 1 : 5);
}

double rounded(double value, int grade) {
  if (grade >= finest_grade || !is_ordinary(value)) {
    return value;
  }
  const int power = leading_power(value) - (grade + 1) / 2;
  const double multiple = grade % 2 == 0 ? 1 : 5;
  return decimal(multiple * std::round(value / (multiple * std::pow(10.0, power))), power);
}

RoundNumber roundest(double best, double low, double high) {
  if (low <= 0 && high >= 0) {
    return {0, -1, std::numeric_limits<double>::infinity()};
  }
  const double middle = (low + high) / 2;
  for (int grade = 0; grade < finest_grade; ++grade) {
    for (const double near : {best, middle}) {
      if (const double value = rounded(near, grade); value >= low && value <= high) {
        return {value, grade, grade_spacing(near, grade)};
      }
    }
  }
  return {best, finest_grade, 0};
}

}  // namespace nwbstim::inference
