// Lists the numbers of each kind of term that are fitted, and the ways in which people type them.
#include "infer/terms/unknowns.hpp"

#include <numbers>

namespace nwbstim::inference {
namespace {

struct UnknownLister {
  const Clock& clock;
  bool measured;
  std::size_t top = 0;
  std::vector<Unknown> unknowns{};

  Unknown& add(double& value, double difference_step, double* uncertainty = nullptr) {
    return unknowns.emplace_back(Unknown{&value, top, difference_step, uncertainty});
  }
  Unknown& add(Estimate& linear, double size = 0) {
    const double difference_step = std::max({std::abs(linear.value), linear.uncertainty, size});
    return add(linear.value, std::copysign(difference_step, linear.value), &linear.uncertainty);
  }
  [[nodiscard]] double length_of(const Term& term) const {
    return clock.choose(term.end - clock.choose(term.start).value).value;
  }

  void add_ramp(Term& ramp) {
    const double length = length_of(ramp);
    if (!measured || ramp.amplitude.value != 0) {
      add(ramp.amplitude, std::abs(ramp.slope.value) * length).may_be_zero = true;
    }
    if (measured) {
      add(ramp.slope);
      return;
    }
    // By its slope, by where it ends, or by its last sample.
    add(ramp.slope).parametrisations = {
        {}, {length, &ramp.amplitude.value}, {length - clock.interval(), &ramp.amplitude.value}};
  }

  void add_wave(Term& wave) {
    constexpr double angle = 1e-7;  // radians; about the root of what float64 resolves
    const double length = length_of(wave);
    add(wave.amplitude);
    Unknown& phase = add(wave.phase, angle);
    phase.may_be_zero = true;
    phase.parametrisations = {{180 / std::numbers::pi}, {1 / std::numbers::pi}, {}};
    wave.frequency = std::max(wave.frequency, 0.0);
    Unknown& frequency = add(wave.frequency, angle / length);
    frequency.may_be_zero = wave.form == Form::chirp;
    frequency.parametrisations = {{}, {2 * std::numbers::pi}};
    if (wave.form == Form::chirp) {
      add(wave.chirp, angle / length / length).parametrisations = {
          {}, {length, &wave.frequency}, {std::numbers::pi}};
    } else if (wave.form == Form::exponential_chirp) {
      add(wave.chirp, angle / length);
    }
  }

  void add_term(Term& term) {
    if (term.form == Form::ramp) {
      add_ramp(term);
    } else if (term.is_wave()) {
      add_wave(term);
    } else if (term.parts.empty() || term.amplitude.value != 0) {
      add(term.amplitude).may_be_zero = term.form == Form::holding && !measured;
    } else {
      for (Term& part : term.parts) {
        add_term(part);
      }
    }
  }
};

}  // namespace

std::vector<Unknown> unknowns_of(Terms& terms, const Clock& clock, bool measured) {
  UnknownLister lister{clock, measured};
  for (; lister.top < terms.size(); ++lister.top) {
    lister.add_term(terms[lister.top]);
  }
  return std::move(lister.unknowns);
}

}  // namespace nwbstim::inference
