#pragma once

#include "infer/measured/response.hpp"
#include "infer/pieces/statistics.hpp"

namespace nwbstim::inference {

/// The samples around an edge, less all else: what `jump * response` has to give. NaN marks a
/// sample that is left out.
struct Step {
  std::size_t begin = 0;
  Column values;
  double jump = 0;
  double position = 0;

  /// The best position near the present one, and the sum of squares that it leaves.
  [[nodiscard]] std::pair<double, double> place(const Response& response, int halvings) const;
};

/// The sum of squares that a response leaves of the steps, each at its best position.
double left_by(const std::vector<Step>& steps, const Response& response, int halvings);

/// A moving average of about the right width, which is below `widest` samples.
Response guess_response(const std::vector<Step>& steps, std::size_t widest);

/// Of any shape, and within a factor of 1.5 of the width of `guess`.
Response best_response(const std::vector<Step>& steps, const Response& guess);

/// Takes an artefact out of a step, and moves the step to where it then shows. Each of the `twins`
/// is another artefact of the trace, without its level. Returns what was taken out of each sample;
/// nothing if no twin leaves a clean step.
Column uncover(Step& step, const std::vector<Column>& twins, const Response& response,
               double sigma);

}  // namespace nwbstim::inference
