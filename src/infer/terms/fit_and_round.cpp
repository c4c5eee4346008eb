#include "infer/terms/fit_and_round.hpp"

#include "compare/statistics.hpp"
#include "infer/terms/unknowns.hpp"

namespace nwbstim::inference {
namespace {

/// Beyond this many, each number is rounded by itself.
constexpr std::size_t most_unknowns = 48;
/// Up to four digits, a round number is no coincidence even if only float32 arithmetic explains
/// its distance from the samples.
constexpr int plainly_round = 6;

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
      std::ranges::transform(misses_, values, misses_.begin(), std::minus<>());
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

  static void subtract(Column& misses, const Column& column, double factor) {
    for (std::size_t i = 0; i < misses.size(); ++i) {
      misses[i] -= factor * column[i];
    }
  }

  void apply(const Solution& step) {
    for (std::size_t j = 0; j < free_.size(); ++j) {
      *free_[j].value += step.values[j];
      subtract(misses_, columns_[j], step.values[j]);
    }
    errors_ = step.errors;
  }

  /// Lawson's iteration: rows that are missed weigh more each time, which leads from least squares
  /// to the least maximum.
  static std::optional<Solution> within_tolerance(std::vector<Column> columns, Column misses) {
    Column weights(misses.size(), 1.0);
    Column errors;
    for (int round = 0; round < 24; ++round) {
      Solution step = least_squares(columns, misses);
      errors = round == 0 ? step.errors : errors;
      Column left = misses;
      for (std::size_t j = 0; j < columns.size(); ++j) {
        subtract(left, columns[j], step.values[j]);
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
        const double factor = std::sqrt(std::abs(left[i]) + 0.05);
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
    subtract(misses, columns_[j], value - *free_[j].value);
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
      return grade < 0 ? 3 : 0.25;
    }
    const auto rows = static_cast<double>(targets_.size());
    const bool counted =
        targets_.empty() || targets_.back().precision > targets_.back().tolerance / 2;
    // Rounding to counts does not average out where a waveform repeats its samples.
    if (counted ? grade >= 0 && grade <= 2 : grade <= plainly_round) {
      return 2 * std::sqrt(rows);
    }
    double squares = 0;
    for (std::size_t i = 0; i < targets_.size(); ++i) {
      squares += square(misses_[i]) + square(targets_[i].precision / targets_[i].tolerance);
    }
    return 2 * std::sqrt(squares / rows);
  }

  bool round_one(std::size_t j, int grade, Goal goal) {
    const Unknown unknown = free_[j];
    double limit = reach(grade, goal) * errors_[j];
    // Some number of a fine grade is always near. The frequencies of a wave must not drift for
    // that.
    if (goal == Goal::round && unknown.uncertainty == nullptr && grade >= 0 &&
        grade_spacing(*unknown.value, grade) < 16 * limit) {
      limit /= 6;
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
      const double margin =
          goal == Goal::precise || unknown.uncertainty == nullptr ? 0 : *unknown.uncertainty / 8;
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
