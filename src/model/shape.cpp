#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/limits.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/shapes/curves.hpp>

#include "support/double_double.hpp"

namespace nwbstim {

template <class T>
void FieldBinder::bind(std::string_view name, T& value, std::string_view unit) {
  if (mode_ == Mode::store || mode_ == Mode::store_given) {
    set(parameters, name, std::move(value));
  } else if (mode_ == Mode::describe) {
    const Value initial(value);
    fields.push_back({.name = std::string(name),
                      .kind = static_cast<FieldKind>(initial.index()),
                      .unit = std::string(unit),
                      .default_value = initial});
  } else if (const auto given = std::ranges::find(parameters, name, &Parameter::name);
             given != parameters.end()) {
    value = std::get<T>(std::move(given->value));
  }
}

void FieldBinder::operator()(std::string_view name, double& value, std::string_view unit) {
  bind(name, value, unit);
}

void FieldBinder::operator()(std::string_view name, std::uint64_t& value) {
  bind(name, value, units::none);
}

void FieldBinder::operator()(std::string_view name, std::string& value) {
  bind(name, value, units::none);
}

void FieldBinder::operator()(std::string_view name, std::vector<double>& value,
                             std::string_view unit) {
  bind(name, value, unit);
}

void FieldBinder::may_be_omitted() {
  if (mode_ == Mode::describe) {
    fields.back().may_be_omitted = true;
  }
}

void FieldBinder::note_unit(std::string_view name, std::string_view unit) {
  if (!unit.empty() && !signal_unit.empty() && unit != signal_unit) {
    throw ComponentError(
        "", {{std::string(name), fmt::format("{} is in {}, but another amplitude is in {}", name,
                                             unit, signal_unit)}});
  }
  if (!unit.empty()) {
    signal_unit = unit;
  }
}

void FieldBinder::note_alternative(std::string_view replaces) {
  if (mode_ == Mode::describe) {
    fields.back().replaces = replaces;
  } else if (mode_ == Mode::store_given) {
    // A member that was left at 0 was not given.
    std::erase(parameters, Parameter{std::string(replaces), 0.0});
  }
}

void Checks::that(bool holds, std::string_view name, std::string_view message) {
  if (!holds) {
    problems.push_back({std::string(name), std::string(message)});
  }
}

void Checks::bound(bool holds, std::string_view name, double value, std::string_view unit,
                   std::string_view expected) {
  if (!holds) {
    that(false, name,
         fmt::format("{} is {}, but must be {}", name, format_quantity(value, unit), expected));
  }
}

void Checks::at_most(std::string_view name, double number, double limit, std::string_view what) {
  if (number > limit) {
    that(false, name,
         fmt::format("{} gives {:.0f} {}; the limit is {:.0f}", name, number, what, limit));
  }
}

formula::Held Checks::noise(Seconds duration, double deviation, std::optional<Hertz> sample_rate,
                            double most_values) {
  positive("duration", duration);
  that(deviation >= 0, "amplitude",
       "amplitude is a standard deviation, so it must not be negative");
  if (sample_rate) {
    positive("sample_rate", *sample_rate);
    at_most("sample_rate", std::round(duration * *sample_rate), most_values,
            "values in its duration");
  }
  return {duration, sample_rate.value_or(0), deviation};
}

std::uint64_t Checks::count(std::string_view name, double value) {
  if (value >= 1 && value <= limits::pulses) {
    return static_cast<std::uint64_t>(value);
  }
  that(false, name,
       fmt::format("{} asks for {} repetitions, but they must number from 1 to the limit of {:.0f}",
                   name, value, limits::pulses));
  return 1;
}

formula::Oscillation growing_to(double final_frequency, formula::Oscillation wave) {
  const DoubleDouble growth =
      (logarithm(final_frequency) - logarithm(wave.frequency)) / wave.duration;
  wave.growth = growth.high;
  wave.growth_remainder = growth.low;
  return wave;
}

std::pair<double, double> extremes(const formula::Curve& curve) {
  // Each grid point that beats both neighbours brackets an extreme, which ternary search finds.
  const int steps =
      static_cast<int>(std::clamp(std::ceil(2 * curve.duration / curve.detail), 2.0, 1e6));
  const auto time = [&](int i) {
    return curve.duration * (std::clamp(i, 0, steps) / static_cast<double>(steps));
  };
  const auto greatest = [&](double sign) {
    const auto f = [&](double tau) { return sign * curve.value(tau); };
    double best = -formula::forever;
    for (int i = 0; i <= steps; ++i) {
      double low = time(i - 1);
      double high = time(i + 1);
      const double here = f(time(i));
      const bool peak = here >= f(low) && here >= f(high) && (here > f(low) || here > f(high));
      for (int round = 0; peak && round < 50; ++round) {
        const double third = (high - low) / 3;
        if (f(low + third) < f(high - third)) {
          low += third;
        } else {
          high -= third;
        }
      }
      best = std::max({best, here, f((low + high) / 2)});
    }
    return sign * best;
  };
  return {greatest(-1), greatest(1)};
}

}  // namespace nwbstim
