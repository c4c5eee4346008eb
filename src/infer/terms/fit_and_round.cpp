// Fits the numbers of a description, and rounds them. The waveform is linearised in its unknowns
// and fitted by least squares. Then one unknown after another is fixed at the roundest decimal that
// the targets allow, and the others are fitted again.
#include "infer/terms/fit_and_round.hpp"

#include "compare/statistics.hpp"
#include "infer/terms/unknowns.hpp"

namespace nwbstim::inference {
namespace {

/// The time grows with the cube of the unknowns, and more. Beyond this many, each is rounded by
/// itself, within this share of its uncertainty.
constexpr std::size_t most_unknowns = 48;
constexpr double lone_rounding_share = 0.125;
/// Up to four digits, a round number is no coincidence even if only float32 arithmetic explains
/// its distance from the samples.
constexpr int plainly_round = 6;
/// The same where the samples are counts, which are far coarser: up to two digits.
constexpr int plainly_round_in_counts = 2;
/// In standard errors, how far rounding may move an ideal value.
constexpr double ideal_reach = 2;
/// The same for a measured value. It becomes 0 unless it differs significantly, and otherwise loses
/// only digits that add little to its error.
constexpr double measured_zero_reach = 3;
constexpr double measured_reach = 0.25;
/// Some number of a fine grade is always near, and the frequencies of a wave must not drift for
/// that. Where such numbers are less than so many reaches apart, the reach is divided by this.
constexpr double least_grade_spacing = 16;
constexpr double fine_grade_divisor = 6;
/// Lawson's iteration converges slowly. If it has not met the targets by then, it rarely will.
constexpr int most_lawson_rounds = 24;
/// In tolerances. It is added to each miss, so that a row that is met keeps some weight.
constexpr double least_lawson_miss = 0.05;

double largest(const Column& values) {
  double most = 0;
  for (const double value : values) {
    most = std::abs(value) <= most ? most : std::abs(value);
  }
  return most;
}

/// The fit, linearised. Each row is in units of its target's tolerance.
class Linearised {
 public:
  Linearised(Terms& terms, std::vector<Unknown> unknowns, const std::vector<Target>& targets,
             const Clock& clock)
      : terms_(terms), free_(std::move(unknowns)), targets_(targets), clock_(clock) {
    linearise();
    apply(least_squares(columns_, misses_));
    linearise();
    apply(least_squares(columns_, misses_));
  }

  /// Moves the free unknowns until every target is met, if that can be done.
  bool meet_targets() {
    const auto step = within_tolerance(columns_, misses_);
    if (step) {
      apply(*step);
    }
    return step.has_value();
  }

  /// Fixes unknowns at round values, the roundest first, and refits the others each time.
  void round(Goal goal) {
    const int grades = goal == Goal::precise ? 0 : finest_grade;
    for (int grade = -1; grade < grades && !free_.empty(); ++grade) {
      for (std::size_t j = 0; j < free_.size();) {
        j = round_one(j, grade, goal) ? 0 : j + 1;
      }
    }
  }

  void note_errors() {
    for (std::size_t j = 0; j < free_.size(); ++j) {
      if (free_[j].uncertainty != nullptr) {
        *free_[j].uncertainty = errors_[j];
      }
    }
  }

 private:
  [[nodiscard]] Column values_of(const Term& term) const {
    const PreparedStimulus stimulus(to_component(term, clock_));
    Column values(targets_.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = clock_.evaluate(stimulus, targets_[i].sample) / targets_[i].tolerance;
    }
    return values;
  }

  void linearise() {
    const bool first_time = columns_.empty();
    misses_.clear();
    for (const Target& target : targets_) {
      misses_.push_back(target.value / target.tolerance);
    }
    for (std::size_t t = 0, j = 0; t < terms_.size(); ++t) {
      const Column values = values_of(terms_[t]);
      subtract(misses_, values);
      for (; first_time && j < free_.size() && free_[j].term == t; ++j) {
        const double kept = *free_[j].value;
        *free_[j].value += free_[j].difference_step;
        const double difference_step = *free_[j].value - kept;
        Column& column = columns_.emplace_back(values_of(terms_[t]));
        std::ranges::transform(column, values, column.begin(),
                               [&](double a, double b) { return (a - b) / difference_step; });
        *free_[j].value = kept;
      }
    }
  }

  void apply(const Solution& step) {
    for (std::size_t j = 0; j < free_.size(); ++j) {
      *free_[j].value += step.values[j];
      subtract_multiple(misses_, columns_[j], step.values[j]);
    }
    errors_ = step.errors;
  }

  /// Lawson's iteration: rows that are missed weigh more each time, which leads from least squares
  /// to the least maximum.
  static std::optional<Solution> within_tolerance(std::vector<Column> columns, Column misses) {
    Column weights(misses.size(), 1.0);
    Column errors;
    for (int round = 0; round < most_lawson_rounds; ++round) {
      Solution step = least_squares(columns, misses);
      errors = round == 0 ? step.errors : errors;
      Column left = misses;
      for (std::size_t j = 0; j < columns.size(); ++j) {
        subtract_multiple(left, columns[j], step.values[j]);
      }
      double squares = 0;
      double total = 0;
      for (std::size_t i = 0; i < left.size(); ++i) {
        squares += square(left[i]);
        total += square(weights[i]);
        left[i] /= weights[i];
      }
      if (largest(left) <= 1) {
        return Solution{std::move(step.values), std::move(errors)};
      }
      if (!(squares <= total) || columns.empty()) {  // no maximum is less than a weighted mean
        break;
      }
      for (std::size_t i = 0; i < left.size(); ++i) {
        const double factor = std::sqrt(std::abs(left[i]) + least_lawson_miss);
        weights[i] *= factor;
        misses[i] *= factor;
        for (Column& column : columns) {
          column[i] *= factor;
        }
      }
    }
    return std::nullopt;
  }

  bool fix(std::size_t j, double value, Goal goal) {
    std::vector<Column> columns = columns_;
    columns.erase(columns.begin() + static_cast<std::ptrdiff_t>(j));
    Column misses = misses_;
    subtract_multiple(misses, columns_[j], value - *free_[j].value);
    const std::optional<Solution> step =
        goal == Goal::measured ? least_squares(columns, misses) : within_tolerance(columns, misses);
    if (!step) {
      return false;
    }
    *free_[j].value = value;
    free_.erase(free_.begin() + static_cast<std::ptrdiff_t>(j));
    columns_ = std::move(columns);
    misses_ = std::move(misses);
    apply(*step);
    return true;
  }

  /// How far from its fitted value a number of this grade is worth trying, in standard errors.
  [[nodiscard]] double reach(int grade, Goal goal) const {
    if (goal == Goal::measured) {
      return grade < 0 ? measured_zero_reach : measured_reach;
    }
    const auto rows = static_cast<double>(targets_.size());
    const bool counted =
        targets_.empty() || targets_.back().precision > targets_.back().tolerance / 2;
    // Rounding to counts does not average out where a waveform repeats its samples.
    if (counted ? grade >= 0 && grade <= plainly_round_in_counts : grade <= plainly_round) {
      return ideal_reach * std::sqrt(rows);
    }
    double squares = 0;
    for (std::size_t i = 0; i < targets_.size(); ++i) {
      squares += square(misses_[i]) + square(targets_[i].precision / targets_[i].tolerance);
    }
    return ideal_reach * std::sqrt(squares / rows);
  }

  bool round_one(std::size_t j, int grade, Goal goal) {
    const Unknown unknown = free_[j];
    double limit = reach(grade, goal) * errors_[j];
    if (goal == Goal::round && unknown.uncertainty == nullptr && grade >= 0 &&
        grade_spacing(*unknown.value, grade) < least_grade_spacing * limit) {
      limit /= fine_grade_divisor;
    }
    const auto accepts = [&](double value) {
      return std::abs(value - *unknown.value) <= limit && fix(j, value, goal);
    };
    if (grade < 0) {
      return unknown.may_be_zero && accepts(0);
    }
    for (const auto& [scale, base] : unknown.parametrisations) {
      const bool plain = scale == 1 && base == nullptr;
      const bool base_is_free =
          std::ranges::any_of(free_, [b = base](const Unknown& other) { return other.value == b; });
      if (!plain && (grade > plainly_round || grade < 1 || base_is_free)) {
        continue;
      }
      const double offset = base != nullptr ? *base : 0;
      if ((grade == 1 && offset != 0 && accepts(-offset / scale)) ||
          accepts((rounded(scale * *unknown.value + offset, grade) - offset) / scale)) {
        return true;
      }
    }
    return false;
  }

  Terms& terms_;
  std::vector<Unknown> free_;
  const std::vector<Target>& targets_;
  const Clock& clock_;
  std::vector<Column> columns_;  // one for each free unknown
  Column misses_;
  Column errors_;
};

}  // namespace

bool fit_and_round(Terms& terms, const std::vector<Target>& targets, const Clock& clock,
                   Goal goal) try {
  std::vector<Unknown> unknowns = unknowns_of(terms, clock, goal == Goal::measured);
  if (unknowns.size() > most_unknowns) {
    for (const Unknown& unknown : unknowns) {
      const double margin = goal == Goal::precise || unknown.uncertainty == nullptr
                                ? 0
                                : lone_rounding_share * *unknown.uncertainty;
      *unknown.value = roundest(*unknown.value, margin).value;
    }
    return goal != Goal::fitted;
  }
  Linearised problem(terms, std::move(unknowns), targets, clock);
  if (goal == Goal::fitted) {
    problem.note_errors();
    return true;
  }
  if (goal != Goal::measured && !problem.meet_targets()) {
    return false;
  }
  problem.round(goal);
  return true;
} catch (const ComponentError&) {
  return false;
}

}  // namespace nwbstim::inference
