#include "infer/terms/terms.hpp"

namespace nwbstim::inference {
namespace {

bool same_wave(const Term& a, const Term& b) {
  const double length = a.duration();
  const double chirp_scale = a.form == Form::chirp ? length * length : length;
  return std::abs(a.frequency - b.frequency) * length < 0.01 &&
         std::abs(a.chirp - b.chirp) * chirp_scale < 0.01 && std::abs(a.phase - b.phase) < 0.05;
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

double description_length(const Terms& terms) {
  double length = 0;
  for (const Term& term : terms) {
    const auto parts = static_cast<double>(term.parts.size());
    if (term.form == Form::holding) {
      length += 0.9;  // it has no times, and wins over a pulse that does the same
    } else if (term.form == Form::pulse && term.at_boundary) {
      length += 1.55;  // a sweep mostly begins and ends on its holding level
    } else if (term.form == Form::repeat && !term.is_train()) {
      length += 1 + 0.3 * description_length(term.parts);
    } else {
      const double per_pulse = term.amplitude.value != 0 ? 0.01 : 0.6;
      length += 1 + (parts - 1) * (term.form == Form::polyline ? 0.9
                                   : term.form == Form::series ? per_pulse
                                                               : 0);
    }
  }
  return length;
}

}  // namespace nwbstim::inference
