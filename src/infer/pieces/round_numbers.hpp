#pragma once

namespace nwbstim::inference {

/// Decimals from the roundest down. Grade 0 has one digit (300), grade 1 may end in a 5 after it
/// (350), grade 2 has two digits (340), and so on.
inline constexpr int finest_grade = 32;

/// The decimal of this grade that is nearest to `value`.
double rounded(double value, int grade);

/// The distance between decimals of this grade, near `value`.
double grade_spacing(double value, int grade);

struct RoundNumber {
  double value = 0;
  int grade = 0;
  double spacing = 0;  ///< infinite for 0
};

/// The roundest decimal in [low, high]; of several, the nearest to `best`.
RoundNumber roundest(double best, double low, double high);

inline RoundNumber roundest(double best, double margin) {
  return roundest(best, best - margin, best + margin);
}

}  // namespace nwbstim::inference
