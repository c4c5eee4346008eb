#pragma once

#include <map>
#include <nwbstim/parameters.hpp>

#include "protocol/expression.hpp"

namespace nwbstim {

/// A condition on the columns of a row. Texts compare with == and !=, and a number may carry a
/// unit. Any comparison but != with a column that the row lacks is false.
class RowFilter {
 public:
  explicit RowFilter(const std::string& condition) : expression_(to_numbers(condition)) {}

  [[nodiscard]] const std::vector<std::string>& columns() const { return expression_.variables(); }
  bool operator()(const Parameters& row);

 private:
  /// muparser knows numbers alone, so each distinct text gets one.
  double code_of(const std::string& text);
  std::string to_numbers(const std::string& condition);

  std::map<std::string, double> codes_;
  Expression expression_;
};

}  // namespace nwbstim
