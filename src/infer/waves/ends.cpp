// Chooses where a wave begins and ends. Near a zero, a wave is hardly different from none, so
// several samples fit. People start and stop waves at round times, and mostly on a zero or a crest.
#include <map>
#include <numbers>

#include "compare/statistics.hpp"
#include "infer/waves/decomposition.hpp"
#include "infer/waves/fit.hpp"

namespace nwbstim::inference {
namespace {

/// An end moves by at most this part of the wave's length.
constexpr std::size_t end_range_part = 4;
/// In tolerances. Where the waves are this small, it does not matter whether they are on.
constexpr double invisible_wave = 0.25;
/// In samples. The line beside an end is fitted to no more, which is precise enough.
constexpr std::size_t longest_line_behind = 4096;
/// In tolerances. A wave that is this near to a zero or a crest is on it.
constexpr double natural_end_margin = 0.4;
/// Such an end counts as much as a time that is this many times as round.
constexpr double natural_end_weight = 30;

/// A sample at which some waves end, and others may begin.
class WaveBoundary {
 public:
  WaveBoundary(std::size_t at, std::span<double> rest, const Clock& clock, double tolerance)
      : at_(at), rest_(rest), clock_(clock), tolerance_(tolerance) {}

  void add(Wave& wave) { (wave.support.end == at_ ? ending_ : beginning_).push_back(&wave); }

  /// Of the places that leave both sides straight, takes one on a zero or a crest of a wave, and
  /// then the roundest.
  void choose_place() {
    std::size_t most = rest_.size();
    for_each_wave(
        [&](Wave& wave, double) { most = std::min(most, wave.support.size() / end_range_part); });
    std::vector<std::size_t> places{at_};
    for (const bool forward : {true, false}) {
      const LineFit line = line_behind(forward);
      for (std::size_t k = 0; k < std::min(most, forward ? rest_.size() - at_ : at_); ++k) {
        const std::size_t i = forward ? at_ + k : at_ - 1 - k;
        const double value = rest_[i] + (forward ? -1 : 1) * difference(i);
        if (!(std::abs(value - line.at(clock_.time(i))) <= tolerance_ ||
              std::abs(difference(i)) <= invisible_wave * tolerance_)) {
          break;
        }
        places.push_back(forward ? i + 1 : i);
      }
    }
    move_to(std::ranges::max(places, {}, [&](std::size_t i) { return plausibility(i); }));
  }

 private:
  template <class Visit>
  void for_each_wave(const Visit& visit) const {
    std::ranges::for_each(ending_, [&](Wave* wave) { visit(*wave, 1); });
    std::ranges::for_each(beginning_, [&](Wave* wave) { visit(*wave, -1); });
  }

  /// The waves before the boundary, less those after it.
  [[nodiscard]] double difference(std::size_t i) const {
    double sum = 0;
    for_each_wave([&](Wave& wave, double sign) { sum += sign * wave.at(clock_.time(i)); });
    return sum;
  }

  /// The line that the rest comes along, on its way to the boundary.
  [[nodiscard]] LineFit line_behind(bool forward) const {
    const std::size_t n =
        WaveFitter(rest_, clock_, tolerance_, 0).reach({}, at_, !forward, longest_line_behind);
    LineFit line;
    for (std::size_t k = 0; k < n; ++k) {
      const std::size_t i = forward ? at_ - 1 - k : at_ + k;
      line.add(clock_.time(i), rest_[i]);
    }
    return line;
  }

  [[nodiscard]] std::pair<double, double> plausibility(std::size_t i) const {
    const double time = clock_.time(i);
    std::pair<double, double> best{0, 0};
    for_each_wave([&](Wave& wave, double sign) {
      const double off = std::abs(std::remainder(wave.angle(time), std::numbers::pi / 2));
      const double step = std::abs(wave.angular_frequency_at(time)) * clock_.interval();
      const bool natural =
          off < std::max(step / 2, natural_end_margin * tolerance_ / wave.amplitude);
      const double since = sign > 0 ? time - clock_.time(wave.support.begin) : time;
      const double spacing = roundest(since, on_sample_margin * clock_.interval()).spacing;
      best = std::max(
          best, {std::max(spacing, clock_.interval()) * (natural ? natural_end_weight : 1), -off});
    });
    return best;
  }

  void move_to(std::size_t to) {
    for_each_wave([&](Wave& wave, double sign) {
      wave.add_to(rest_, {std::min(at_, to), std::max(at_, to)}, to > at_ ? -sign : sign, clock_);
      (sign > 0 ? wave.support.end : wave.support.begin) = to;
    });
  }

  std::size_t at_;
  std::span<double> rest_;
  const Clock& clock_;
  double tolerance_;
  std::vector<Wave*> ending_;
  std::vector<Wave*> beginning_;
};

}  // namespace

void choose_ends(Waves& waves, std::span<double> rest, const Clock& clock, double tolerance) {
  std::map<std::size_t, WaveBoundary> boundaries;
  for (Wave& wave : waves) {
    for (const std::size_t at : {wave.support.begin, wave.support.end}) {
      if (at > 0 && at < rest.size()) {
        boundaries.try_emplace(at, at, rest, clock, tolerance).first->second.add(wave);
      }
    }
  }
  for (auto& [at, boundary] : boundaries) {
    boundary.choose_place();
  }
}

}  // namespace nwbstim::inference
