// Where a wave begins and ends, and how it is written down.
#include <numbers>

#include "infer/statistics.hpp"
#include "infer/waves.hpp"

namespace nwbstim::inference {
namespace {

constexpr double half_turn = std::numbers::pi;

/// The samples around an end in which the wave barely changes.
Stretch blurred_zone(const Wave& wave, std::size_t end, const Clock& clock, double tolerance) {
  const double there = wave.at(clock.time(end));
  const auto is_near = [&](std::size_t i) {
    return std::abs(wave.at(clock.time(i)) - there) < 5 * tolerance;
  };
  const std::size_t most = wave.support.size() / 4;
  Stretch zone{end, end};
  while (zone.begin > 0 && end - zone.begin < most && is_near(zone.begin)) {
    --zone.begin;
  }
  while (zone.end < clock.size() && zone.end - end < most && is_near(zone.end)) {
    ++zone.end;
  }
  return {zone.begin - std::min<std::size_t>(zone.begin, 2), std::min(zone.end + 2, clock.size())};
}

/// The line that `rest` follows next to the zone, for as long as it is straight there.
LineFit line_beside(std::span<const double> rest, Stretch zone, bool after, const Clock& clock,
                    double tolerance) {
  const std::size_t from = after ? zone.end : zone.begin;
  const std::size_t n =
      WaveFitter(rest, clock, tolerance, 0).reach({}, from, after, 16 + 4 * zone.size());
  LineFit line;
  for (std::size_t k = 0; k < n; ++k) {
    const std::size_t i = after ? from + k : from - 1 - k;
    line.add(clock.time(i), rest[i]);
  }
  return line;
}

/// The samples on which the support may begin, or end, and leave both sides straight.
std::vector<std::size_t> possible_ends(const Wave& wave, bool at_start,
                                       std::span<const double> rest, const Clock& clock,
                                       double tolerance) {
  const std::size_t now = at_start ? wave.support.begin : wave.support.end;
  const Stretch zone = blurred_zone(wave, now, clock, tolerance);
  const auto fits = [&](const LineFit& line, std::size_t i, bool inside) {
    const double time = clock.time(i);
    const bool taken = i >= wave.support.begin && i < wave.support.end;
    const double value = rest[i] + ((taken ? 1 : 0) - (inside ? 1 : 0)) * wave.at(time);
    return line.n > 0 && std::abs(value - line.at(time)) <= tolerance;
  };
  const LineFit before = line_beside(rest, zone, false, clock, tolerance);
  const LineFit after = line_beside(rest, zone, true, clock, tolerance);
  std::size_t latest = zone.begin;
  while (latest < zone.end && fits(before, latest, !at_start)) {
    ++latest;
  }
  std::size_t earliest = zone.end;
  while (earliest > zone.begin && fits(after, earliest - 1, at_start)) {
    --earliest;
  }
  std::vector<std::size_t> ends;
  for (std::size_t i = earliest; i <= latest; ++i) {
    ends.push_back(i);
  }
  return ends.empty() || now == 0 || now == clock.size() ? std::vector{now} : ends;
}

/// Of ends that fit, one on a zero or a crest of the wave, and then the roundest since `origin`.
std::size_t likeliest(const std::vector<std::size_t>& ends, const Wave& wave, double origin,
                      const Clock& clock, double tolerance) {
  return std::ranges::max(ends, {}, [&](std::size_t i) {
    const double time = clock.time(i);
    const double off = std::abs(std::remainder(wave.angle(time), half_turn / 2));
    const double step = std::abs(wave.angle(time + clock.interval()) - wave.angle(time));
    const bool natural = off < std::max(step / 2, 0.4 * tolerance / wave.amplitude);
    const double spacing = roundest(time - origin, 1e-3 * clock.interval()).spacing;
    return std::pair(std::max(spacing, clock.interval()) * (natural ? 30 : 1), -off);
  });
}

}  // namespace

void choose_ends(Wave& wave, std::span<double> rest, const Clock& clock, double tolerance) {
  const auto starts = possible_ends(wave, true, rest, clock, tolerance);
  move_end(wave, true, likeliest(starts, wave, 0, clock, tolerance), rest, clock);
  const auto ends = possible_ends(wave, false, rest, clock, tolerance);
  const double start = clock.time(wave.support.begin);
  move_end(wave, false, likeliest(ends, wave, start, clock, tolerance), rest, clock);
}

Term to_term(Wave wave, const Clock& clock, double tolerance) {
  Term term{wave.form, clock.edge(wave.support.begin), clock.edge(wave.support.end)};
  if (wave.speed_at((term.start.best + term.end.best) / 2) < 0) {
    wave = {wave.form,   wave.origin,       wave.amplitude, half_turn - wave.phase,
            -wave.speed, -wave.acceleration};
  }
  // A wave that passes zero within half a sample of its onset started there.
  wave.move_origin(clock.choose(term.start).value);
  const double off = std::remainder(wave.phase, half_turn);
  const double zero = wave.origin - off / wave.speed;
  if (std::abs(off) * wave.amplitude > tolerance && zero > term.start.low &&
      zero < term.start.high && std::abs(off) < 0.2) {
    term.start = Moment::around(zero, tolerance / wave.amplitude / wave.speed / 4);
    wave.move_origin(clock.choose(term.start).value);
  }
  const bool inverted = std::abs(wave.phase) > half_turn - 0.01;
  term.amplitude = {inverted ? -wave.amplitude : wave.amplitude, 2 * tolerance};
  term.phase = inverted ? std::remainder(wave.phase, half_turn) : wave.phase;
  term.frequency = wave.speed / (2 * half_turn);
  const double end = wave.origin + clock.choose(term.end - wave.origin).value;
  term.sweep = (wave.form == Form::exponential_chirp ? wave.speed_at(end) : wave.acceleration) /
               (2 * half_turn);
  return term;
}

}  // namespace nwbstim::inference
