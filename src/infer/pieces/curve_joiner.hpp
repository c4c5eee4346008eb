#pragma once

#include "infer/pieces/pieces.hpp"

namespace nwbstim::inference {

/// Joins pieces into one curved piece where they follow each other as the chords of a curve do, or
/// as the samples of noise.
class CurveJoiner {
 public:
  CurveJoiner(const Clock& clock, double tolerance) : clock_(clock), tolerance_(tolerance) {}

  void add(const Piece& piece);
  std::vector<Piece> finish();

 private:
  [[nodiscard]] bool continues(const Piece& a, const Piece& b) const;
  void join_if_curved();
  void close();

  const Clock& clock_;
  double tolerance_;
  std::vector<Piece> pieces_;
  std::size_t chain_ = 0;  // where the pieces that continue each other begin
  Piece last_;
};

}  // namespace nwbstim::inference
