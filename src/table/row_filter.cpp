#include "table/row_filter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/text.hpp>

#include "compare/verdict_names.hpp"
#include "protocol/series_types.hpp"
#include "support/strings.hpp"
#include "table/operand.hpp"
#include "table/stimulus_kind.hpp"

namespace nwbstim {
namespace {

/// One link in a chain of comparisons.
struct ComparedPair {
  const Condition& left;
  const std::string& relation;
  const Condition& right;

  ComparedPair(const Condition& chain, std::size_t i)
      : left(chain.operands[i]), relation(chain.relations[i]), right(chain.operands[i + 1]) {}

  [[nodiscard]] std::string text() const {
    return fmt::format("{} {} {}", left.source, relation, right.source);
  }
  /// The side of this kind, or null.
  [[nodiscard]] const Condition* side(Condition::Kind kind) const {
    return left.kind == kind ? &left : right.kind == kind ? &right : nullptr;
  }
  /// The name of the column, if it compares a column of terms with a text. Otherwise empty.
  [[nodiscard]] std::string term_column() const {
    const Condition* column = side(Condition::Kind::column);
    return column != nullptr && side(Condition::Kind::text) != nullptr &&
                   is_among(column->word, " type role kind clamp verdict unit ")
               ? column->word
               : "";
  }
};

bool is_same_term(const std::string& column, const std::string& a, const std::string& b) {
  if (column == "unit") {
    return Dimension(a) == Dimension(b);
  }
  const auto key = [&](const std::string& term) {
    return spelling_key(column == "type" ? protocol_type_name(term) : term);
  };
  return key(a) == key(b);
}

/// The terms that the column may hold in any file. None where it may hold any text.
std::vector<std::string> known_terms(const std::string& column, const TypeCatalog& types) {
  static const std::map<std::string, std::vector<std::string>> fixed{
      {"kind", {stimulus_kind_names.begin(), stimulus_kind_names.end()}},
      {"clamp",
       {std::string(clamp_name(SeriesKind::current_clamp)),
        std::string(clamp_name(SeriesKind::voltage_clamp))}},
      {"verdict", {verdict_names.begin(), verdict_names.end()}}};
  std::vector<std::string> terms;
  if (column == "type") {
    std::ranges::transform(types.types(), std::back_inserter(terms), &ComponentType::name);
  }
  return fixed.contains(column) ? fixed.at(column) : terms;
}

void for_each_node(const Condition& node, const std::function<void(const Condition&)>& visit) {
  visit(node);
  for (const Condition& operand : node.operands) {
    for_each_node(operand, visit);
  }
}

/// Every operand is evaluated, so that each comparison leaves its evidence.
struct RowEvaluation {
  const TableRow& row;
  FilterEvidence& evidence;

  [[nodiscard]] operand::Any cell(const std::string& column) const {
    const auto found = std::ranges::find(row.cells, column, &Parameter::name);
    if (found == row.cells.end()) {
      return operand::Absent{};
    }
    if (const auto* text = std::get_if<std::string>(&found->value)) {
      return *text;
    }
    const std::optional<double> number = as_number(found->value);
    if (!number || std::isnan(*number)) {
      return number ? operand::Any(operand::Absent{}) : operand::Meaningless{};  // a list
    }
    return operand::Number{
        *number, Dimension(row.units[static_cast<std::size_t>(found - row.cells.begin())])};
  }

  [[nodiscard]] bool holds(const ComparedPair& pair, const operand::Any& left,
                           const operand::Any& right) const {
    if (std::holds_alternative<operand::Absent>(left) ||
        std::holds_alternative<operand::Absent>(right)) {
      return pair.relation == "!=";
    }
    const std::optional<bool> result = operand::relate(left, pair.relation, right);
    if (const std::string column = pair.term_column(); result && !column.empty()) {
      const bool is_same =
          is_same_term(column, std::get<std::string>(left), std::get<std::string>(right));
      if (is_same) {
        evidence.applied.insert(pair.text());
      }
      return is_same == (pair.relation == "==");
    }
    (result ? evidence.applied : evidence.clashed).insert(pair.text());
    return result.value_or(false);
  }

  [[nodiscard]] operand::Any value(const Condition& node) const {
    std::vector<operand::Any> values;
    values.reserve(node.operands.size());
    for (const Condition& operand : node.operands) {
      values.push_back(value(operand));
    }
    bool truth = true;
    switch (node.kind) {
      case Condition::Kind::number:
        return operand::Number{node.quantity.value,
                               node.quantity.unit
                                   ? std::optional(Dimension(node.quantity.unit->symbol))
                                   : std::nullopt};
      case Condition::Kind::text:
        return node.word;
      case Condition::Kind::column:
        return cell(node.word);
      case Condition::Kind::function:
        return operand::call(node.word, *node.function, values);
      case Condition::Kind::negation:
        return operand::combine(operand::Number{}, '-', values[0]);
      case Condition::Kind::arithmetic:
        return operand::combine(values[0], node.word.front(), values[1]);
      case Condition::Kind::choice:
        return values[operand::is_true(values[0]) ? 1 : 2];
      case Condition::Kind::all:
        truth = std::ranges::all_of(values, operand::is_true);
        break;
      case Condition::Kind::any:
        truth = std::ranges::any_of(values, operand::is_true);
        break;
      case Condition::Kind::comparison:
        for (std::size_t i = 0; i < node.relations.size(); ++i) {
          truth = holds({node, i}, values[i], values[i + 1]) && truth;
        }
        break;
    }
    return operand::Number{truth ? 1.0 : 0.0};
  }
};

/// Why no row could meet a comparison that none has met. Empty if that is no sign of a mistake.
std::string why_unmet(const ComparedPair& pair, bool has_clashed, const TypeCatalog& types) {
  if (const std::string column = pair.term_column(); !column.empty()) {
    const std::string& term = pair.side(Condition::Kind::text)->word;
    const std::vector<std::string> known = known_terms(column, types);
    const auto is_it = [&](const std::string& one) { return is_same_term(column, one, term); };
    return known.empty() || std::ranges::any_of(known, is_it)
               ? ""
               : fmt::format("the {} \"{}\" is neither built in nor found in any file; {}", column,
                             term, suggest(term, known));
  }
  const Condition* number = pair.side(Condition::Kind::number);
  if (number != nullptr && number->quantity.unit) {
    const std::string& unit = number->quantity.unit->name;
    return fmt::format("no row has {} {}, so `{}` compares nothing",
                       (number == &pair.left ? pair.right : pair.left).source,
                       unit.empty() ? "as a pure number" : "in " + unit, pair.text());
  }
  bool has_unit = false;
  for (const Condition* side : {&pair.left, &pair.right}) {
    for_each_node(*side, [&](const Condition& node) { has_unit = has_unit || node.quantity.unit; });
  }
  return has_unit || has_clashed
             ? fmt::format(
                   "`{}` compares nothing, because in no row are its sides two numbers of "
                   "the same dimension, or two texts",
                   pair.text())
             : "";
}

}  // namespace

void FilterEvidence::merge(FilterEvidence other) {
  columns.merge(other.columns);
  applied.merge(other.applied);
  clashed.merge(other.clashed);
}

std::set<std::string> RowFilter::columns() const {
  std::set<std::string> names;
  for_each_node(condition_, [&](const Condition& node) {
    if (node.kind == Condition::Kind::column) {
      names.insert(node.word);
    }
  });
  return names;
}

bool RowFilter::keeps(const TableRow& row, FilterEvidence& evidence) const {
  for (const Parameter& cell : row.cells) {
    evidence.columns.insert(cell.name);
  }
  return operand::is_true(RowEvaluation{row, evidence}.value(condition_));
}

std::vector<std::string> RowFilter::notes(const FilterEvidence& evidence,
                                          const TypeCatalog& types) const {
  std::vector<std::string> all;
  for_each_node(condition_, [&](const Condition& node) {
    for (std::size_t i = 0; i < node.relations.size(); ++i) {
      const ComparedPair pair(node, i);
      std::string note = evidence.applied.contains(pair.text())
                             ? ""
                             : why_unmet(pair, evidence.clashed.contains(pair.text()), types);
      if (!note.empty() && std::ranges::count(all, note) == 0) {
        all.push_back(std::move(note));
      }
    }
  });
  return all;
}

}  // namespace nwbstim
