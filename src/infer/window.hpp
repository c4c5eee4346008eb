#pragma once

#include <nwbstim/compare.hpp>
#include <nwbstim/render.hpp>

namespace nwbstim::inference {

/// Recorded and described samples side by side, a stretch at a time.
class Window {
 public:
  /// The trace is cut into stretches of equal length, of at most `capacity` samples.
  Window(const PreparedStimulus& stimulus, const Trace& trace, std::int64_t capacity);

  /// Moves to the next stretch, if there is one.
  bool advance();
  [[nodiscard]] double time(std::size_t i) const;
  /// The mean time between its samples.
  [[nodiscard]] double interval() const;
  /// The recorded sample in [begin, end) whose residual is of middling size.
  [[nodiscard]] std::size_t typical_sample(std::size_t begin, std::size_t end) const;
  /// A departure over its samples [begin, end), with the values at `telling`.
  [[nodiscard]] Fit::Departure departure(std::size_t begin, std::size_t end,
                                         std::size_t telling) const;

  std::int64_t first = 0;
  std::vector<double> recorded;
  std::vector<double> described;

 private:
  const PreparedStimulus& stimulus_;
  const Trace& trace_;
  std::int64_t length_;
  std::vector<double> times_;
};

}  // namespace nwbstim::inference
