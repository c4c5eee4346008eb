#pragma once

#include <functional>

#include "infer/waves/outline.hpp"

namespace nwbstim::inference {

/// A description of an ideal waveform, before or after its numbers are settled.
struct Draft {
  Terms terms{};
  Outline outline{};
  std::vector<Piece> pieces{};  ///< that its terms were read from; the curved ones stay samples

  /// About the number of its components. Of equally many, those that start at zero are shorter.
  [[nodiscard]] double length() const;
};

/// Where components crowd, their edges hide each other. This takes some terms for granted, or moves
/// the end of a wave, and reads anew what is then left of the samples.
class Reviser {
 public:
  /// Takes a revision, or refuses it.
  using Judge = std::function<bool(const Draft&)>;

  Reviser(std::span<const double> values, const Clock& clock, const Tolerance& tolerance)
      : values_(values), clock_(clock), tolerance_(tolerance) {}

  /// Offers revisions until one is taken. The work of all calls together is bounded.
  bool any_revision(const Draft& draft, const Judge& takes);

 private:
  bool any_moved_end(const Draft& draft, const Judge& takes);
  bool any_granted_term(const Draft& draft, const Judge& takes);
  /// Reads what the waves of the outline and the `granted` terms leave.
  bool read_anew(Outline outline, const Terms& granted, const Judge& takes);

  std::span<const double> values_;
  const Clock& clock_;
  const Tolerance& tolerance_;
  std::size_t work_ = 0;  // in samples
};

}  // namespace nwbstim::inference
