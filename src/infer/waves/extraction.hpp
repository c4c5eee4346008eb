#pragma once

#include <array>
#include <set>

#include "infer/waves/track.hpp"

namespace nwbstim::inference {

/// Takes sines and chirps out of the curved pieces of an ideal waveform, one after another.
class WaveExtractor {
 public:
  /// `jitter` is the relative error of the clock that the waves were computed with.
  WaveExtractor(std::span<const double> values, std::vector<Piece> pieces, const Clock& clock,
                const Tolerance& tolerance, double jitter);

  /// The waves, and the pieces that they leave. A later call goes on where the last one stopped,
  /// and gives nothing unless it finds more.
  std::optional<Decomposition> extract(Effort effort);

 private:
  /// Which curves are still worth a search.
  class SearchBudget {
   public:
    explicit SearchBudget(int failures) : left_(failures) {}

    /// Each is searched once. After many failures, only one that is far longer is worth the time.
    bool allows(const Neighbourhood& neighbourhood);
    void note_failure(const Neighbourhood& neighbourhood);

   private:
    int left_;
    std::set<std::array<std::size_t, 3>> tried_;
    std::size_t longest_ = 0;
  };

  /// Tries each curve that has not changed meanwhile, once. False if none gave a wave. `rest` is
  /// what the waves so far leave.
  bool search(std::span<const double> rest, Effort effort);
  void adopt(const Track& track, const std::vector<std::size_t>& known);
  void note_error(const Track& track);
  /// Cuts what the waves leave into pieces, and returns it.
  std::vector<double> cut_anew(Decomposition& decomposition) const;
  /// With the parts of each wave joined, and without mere fragments.
  [[nodiscard]] Decomposition tidied(Decomposition decomposition) const;

  const Tolerance& tolerance_;
  double margin_;  // by which a wave may miss a sample
  WaveFitter fitter_;
  Decomposition found_;
  SearchBudget quick_;
  SearchBudget thorough_;
  int rounds_ = 0;
  bool has_reported_ = false;
};

}  // namespace nwbstim::inference
