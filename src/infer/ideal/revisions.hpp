#pragma once

#include <functional>
#include <memory>

#include "infer/terms/cost.hpp"
#include "infer/waves/decomposition.hpp"

namespace nwbstim::inference {

/// A description of an ideal waveform, before or after its numbers are fitted.
struct Draft {
  Terms terms{};
  std::shared_ptr<const Decomposition> decomposition{};  ///< shared by the drafts that come from it
  std::vector<Piece> pieces{};  ///< that its terms were found in; the curved ones stay samples

  [[nodiscard]] double length() const { return description_length(terms, pieces, ideal_costs); }
};

/// Where components crowd, their edges hide each other. This fixes some terms, or moves the end of
/// a wave, and describes anew what is then left of the samples.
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
  /// Describes the decomposition after the ends of its waves have moved.
  bool describe_moved(Decomposition moved, const Acceptor& takes);
  /// Describes what the waves of the draft and the `fixed` terms leave.
  bool describe_rest(const Draft& draft, const Terms& fixed, const Acceptor& takes);
  /// Offers the shortest descriptions of a draft's pieces. Its terms are those that are fixed.
  [[nodiscard]] bool offer(const Draft& draft, const Acceptor& takes) const;
  /// Counts the work of cutting the samples anew. False if that would be too much.
  bool can_afford(const Decomposition& decomposition);

  std::span<const double> values_;
  const Clock& clock_;
  const Tolerance& tolerance_;
  std::size_t work_ = 0;  // in samples
};

}  // namespace nwbstim::inference
