#include <algorithm>
#include <cmath>
#include <nwbstim/algebra.hpp>
#include <nwbstim/shapes/operators.hpp>
#include <nwbstim/shapes/pulses.hpp>

#include "model/siblings.hpp"

namespace nwbstim {
namespace {

/// The stimulus' components, each stating the stimulus' unit, so that it survives their regrouping.
std::vector<Component> terms_of(const Stimulus& a) {
  std::vector<Component> terms = a.components();
  for (auto& term : terms) {
    if (term.unit() != a.unit()) {
      Component::Draft draft = term.draft();
      draft.unit = a.unit();
      term = Component(std::move(draft));
    }
  }
  return terms;
}

Stimulus constant(const Stimulus& beside, Amplitude level) {
  return Offset{.start_time = std::min(0.0, beside.begin_time()), .amplitude = level};
}

}  // namespace

Component as_component(const Stimulus& a) {
  return a.components().size() == 1 ? terms_of(a).front()
                                    : Component(Sum{.name = "sum", .components = terms_of(a)});
}

Stimulus operator+(const Stimulus& a, const Stimulus& b) {
  std::vector<Component> terms = a.components();
  Siblings::merge(terms, terms_of(b));
  return Stimulus(std::move(terms), a.unit().empty() ? b.unit() : a.unit());
}

Stimulus operator-(const Stimulus& a) { return a * Amplitude(-1); }
Stimulus operator-(const Stimulus& a, const Stimulus& b) { return a + -b; }
Stimulus operator+(const Stimulus& a, Amplitude level) { return a + constant(a, level); }
Stimulus operator+(Amplitude level, const Stimulus& a) { return a + level; }
Stimulus operator-(const Stimulus& a, Amplitude level) { return a + -level; }
Stimulus operator-(Amplitude level, const Stimulus& a) { return -a + level; }

Stimulus operator*(const Stimulus& a, const Stimulus& b) {
  std::vector<Component> factors{as_component(a)};
  Siblings::merge(factors, {as_component(b)});
  return Product{.components = std::move(factors)};
}

Stimulus operator*(const Stimulus& a, Amplitude gain) {
  if (!gain.unit.empty()) {
    return constant(a, gain) * a;
  }
  return Stimulus({Component(Sum{.gain = gain, .components = terms_of(a)})}, a.unit());
}

Stimulus operator*(Amplitude gain, const Stimulus& a) { return a * gain; }

Stimulus abs(const Stimulus& a) {
  return Stimulus({Component(Absolute{.components = terms_of(a)})}, a.unit());
}

Stimulus shift(const Stimulus& a, Seconds delay) {
  std::vector<Component> moved = a.components();
  for (auto& component : moved) {
    component = component.with_start_time(component.start_time() + delay);
  }
  return Stimulus(std::move(moved), a.unit());
}

Stimulus concatenate(const Stimulus& a, const Stimulus& b, Seconds gap) {
  if (!std::isfinite(a.end_time())) {
    throw InputError("nothing can follow a stimulus without end, such as an offset");
  }
  return a + shift(b, a.end_time() + gap);
}

}  // namespace nwbstim
