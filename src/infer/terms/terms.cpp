// Compares, shifts and groups terms.
#include "infer/terms/terms.hpp"

namespace nwbstim::inference {
namespace {

/// Two waves are alike if they drift apart by less than this many cycles, and start less than this
/// many radians apart. A fit of one wave to two stretches agrees that well.
constexpr double most_cycles_apart = 0.01;
constexpr double most_phase_apart = 0.05;

bool same_wave(const Term& a, const Term& b) {
  const double length = a.duration();
  const double chirp_scale = a.form == Form::chirp ? length * length : length;
  return std::abs(a.frequency - b.frequency) * length < most_cycles_apart &&
         std::abs(a.chirp - b.chirp) * chirp_scale < most_cycles_apart &&
         std::abs(a.phase - b.phase) < most_phase_apart;
}

}  // namespace

void sort_by_start(Terms& terms) {
  std::ranges::stable_sort(terms, {}, [](const Term& term) { return term.start.best; });
}

Term delayed(Term term, double delay) {
  for (TimeEstimate* moment : {&term.start, &term.end, &term.turn}) {
    *moment = *moment + delay;
  }
  for (Term& part : term.parts) {
    part = delayed(std::move(part), delay);
  }
  return term;
}

bool alike(const Term& a, const Term& b) {
  if (a.form != b.form || a.count != b.count || a.parts.size() != b.parts.size() ||
      !a.amplitude.equals(b.amplitude) || !a.slope.equals(b.slope) ||
      !(a.end - a.start).overlaps(b.end - b.start) || !same_wave(a, b)) {
    return false;
  }
  if (a.form == Form::triangle_wave || a.form == Form::square_wave) {
    return (a.turn - a.start).overlaps(b.turn - b.start);
  }
  return std::ranges::equal(a.parts, b.parts, [&](const Term& x, const Term& y) {
    return alike(x, y) && (x.start - a.start).overlaps(y.start - b.start);
  });
}

Term group(Form form, Terms parts) {
  Term whole{form, parts.front().start, parts.front().end};
  for (const Term& part : parts) {
    whole.end = part.end.best > whole.end.best ? part.end : whole.end;
    whole.at_boundary = whole.at_boundary || part.at_boundary;
  }
  whole.parts = std::move(parts);
  return whole;
}

Term repeated(Terms parts, std::size_t count, double period) {
  Term repeat = group(Form::repeat, std::move(parts));
  repeat.count = count;
  repeat.period = period;
  repeat.end = repeat.end + static_cast<double>(count - 1) * period;
  return repeat;
}

}  // namespace nwbstim::inference
