#pragma once

#include <functional>

#include "infer/waves/decomposition.hpp"

namespace nwbstim::inference {

/// A description of an ideal waveform, before or after its numbers are settled.
struct Draft {
  Terms terms{};
  Decomposition decomposition{};
  std::vector<Piece> pieces{};  ///< that its terms were read from; the curved ones stay samples

  /// About the number of its components. Of equally many, those that start at zero are shorter.
  [[nodiscard]] double length() const;
};

/// Where components crowd, their edges hide each other. This takes some terms for fixed, or moves
/// the end of a wave, and reads anew what is then left of the samples.
class Reviser {
 public:
  /// Takes a revision, or refuses it.
  using Acceptor = std::function<bool(const Draft&)>;

  Reviser(std::span<const double> values, const Clock& clock, const Tolerance& tolerance)
      : values_(values), clock_(clock), tolerance_(tolerance) {}

  /// Offers revisions until one is taken. The work of all calls together is bounded.
  bool any_revision(const Draft& draft, const Acceptor& takes);

 private:
  bool any_moved_end(const Draft& draft, const Acceptor& takes);
  bool any_fixed_term(const Draft& draft, const Acceptor& takes);
  /// Reads what the waves of the decomposition and the `fixed` terms leave.
  bool describe_rest(Decomposition decomposition, const Terms& fixed, const Acceptor& takes);

  std::span<const double> values_;
  const Clock& clock_;
  const Tolerance& tolerance_;
  std::size_t work_ = 0;  // in samples
};

}  // namespace nwbstim::inference
