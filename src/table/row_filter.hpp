#pragma once

#include <nwbstim/component_type.hpp>
#include <set>

#include "table/condition.hpp"
#include "table/row.hpp"

namespace nwbstim {

/// What the rows so far have shown about a condition. It tells a search that found nothing from one
/// that could not have. A comparison goes by its text.
struct FilterEvidence {
  std::set<std::string> columns{};
  /// The comparisons whose sides could be compared. For one with a term, those that found it.
  std::set<std::string> applied{};
  /// The comparisons whose sides were both there, and could not be compared.
  std::set<std::string> clashed{};

  void merge(FilterEvidence other);
};

/// A condition on the columns of a row. A number with a unit matches only cells of its dimension.
/// Any comparison but != with a column that the row lacks is false. The terms in columns such as
/// `type` match in any spelling that a protocol accepts.
class RowFilter {
 public:
  /// Throws InputError if the text is no valid condition.
  explicit RowFilter(const std::string& condition) : condition_(parse_condition(condition)) {}

  /// The names of the columns that it reads.
  [[nodiscard]] std::set<std::string> columns() const;
  bool keeps(const TableRow& row, FilterEvidence& evidence) const;
  /// A sentence for each comparison that no row could meet.
  [[nodiscard]] std::vector<std::string> notes(const FilterEvidence& evidence,
                                               const TypeCatalog& types) const;

 private:
  Condition condition_;
};

}  // namespace nwbstim
