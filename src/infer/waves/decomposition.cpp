// Subtracts the waves of a decomposition from the samples, and cuts what they leave.
#include "infer/waves/decomposition.hpp"

namespace nwbstim::inference {

std::size_t Decomposition::curved_samples() const {
  std::size_t n = 0;
  for (const Piece& piece : pieces) {
    n += piece.curved ? piece.size() : 0;
  }
  return n;
}

Terms Decomposition::wave_terms(const Clock& clock, const Tolerance& tolerance) const {
  Terms terms;
  for (const Wave& wave : waves) {
    terms.push_back(to_term(wave, clock, tolerance.on_plateau(wave.amplitude)));
  }
  return terms;
}

std::vector<double> Decomposition::rest_of(std::span<const double> values,
                                           const Clock& clock) const {
  std::vector<double> rest(values.begin(), values.end());
  for (const Wave& wave : waves) {
    wave.add_to(rest, wave.support, -1, clock);
  }
  return rest;
}

void Decomposition::cut(std::span<double> rest, const Clock& clock, const Tolerance& tolerance) {
  choose_ends(waves, rest, clock, 2 * slack + spare_wave_counts * tolerance.precision.step);
  pieces = cut_into_pieces(rest, clock, tolerance, slack_under_waves(rest.size()));
}

Slack Decomposition::slack_under_waves(std::size_t n_samples) const {
  Slack under{slack, std::vector<bool>(n_samples)};
  for (const Wave& wave : waves) {
    under.add(wave.support);
  }
  return under;
}

}  // namespace nwbstim::inference
