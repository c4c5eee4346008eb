#pragma once

#include <functional>
#include <nwbstim/parameters.hpp>
#include <nwbstim/quantity.hpp>

#include "formats/document.hpp"

namespace nwbstim {

/// Reads the values of a protocol for one sweep, or those of a recipe for one component.
struct ValueReader {
  std::string source{};  ///< empty for values that come from no file
  std::size_t sweep = 0;
  std::size_t sweeps = 1;
  /// In a recipe: the value of a scalar that is an expression, or nothing if it is a plain
  /// quantity.
  std::function<std::optional<Value>(const std::string&, FieldKind)> compute{};
  /// Set when a value that varies by sweep has been read.
  bool varied = false;

  /// Is given each number as it was written, to check its unit.
  using UnitCheck = std::function<void(const Quantity&, const DocumentNode&)>;

  [[noreturn]] void fail(const DocumentNode& node, std::string_view message) const;

  /// Errors start with `label`.
  Value read(const DocumentNode& node, FieldKind kind, const std::string& label,
             const UnitCheck& check);
  /// A number of a fixed unit.
  double number(const DocumentNode& node, std::string_view unit, const std::string& label);
  std::string text(const DocumentNode& node, const std::string& label);

  /// The number of sweeps in {first, last, step} or {first, last, factor}. It fails unless `last`
  /// is reached exactly.
  [[nodiscard]] std::size_t range_length(const DocumentNode& range, const std::string& label) const;

  /// A check that a unit, if one is written, has the dimension of `unit`.
  [[nodiscard]] UnitCheck expecting(std::string unit, std::string label) const;

  /// The entries of a map in the order of `keys`, null where absent. A key may be spelt in any
  /// case, but one that is not among `keys`, or is there twice, is an error.
  [[nodiscard]] std::vector<const DocumentNode*> entries(const DocumentNode& map,
                                                         const std::vector<std::string>& keys,
                                                         const std::string& label,
                                                         std::string_view what) const;

 private:
  Value scalar(const DocumentNode& node, FieldKind kind, const std::string& label,
               const UnitCheck& check) const;
  Value varying(const DocumentNode& node, FieldKind kind, const std::string& label,
                const UnitCheck& check);
};

/// The entry of a map whose key is `key` in any spelling, or null.
const DocumentNode* entry_of(const DocumentNode& map, std::string_view key);

}  // namespace nwbstim
