#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// The NWB specification language.
namespace nwbstim::spec {

struct Dtype {
  enum class Kind {
    signed_integer,
    unsigned_integer,
    real,
    numeric,
    boolean,
    text,
    ascii,
    datetime,
    reference,
    region,
    compound
  };
  Kind kind = Kind::numeric;
  std::size_t bytes = 0;         ///< the least width of a number
  std::string word{};            ///< as the specification spells it
  std::string target{};          ///< the type that a reference leads to
  std::string name{};            ///< of a member of a compound
  std::vector<Dtype> members{};  ///< of a compound
};

/// The length of each dimension. Empty for a scalar.
using Lengths = std::vector<std::int64_t>;
inline constexpr std::int64_t any_length = -1;

/// A prescribed scalar or flattened array: texts or numbers.
struct FixedValue {
  std::vector<std::string> texts{};
  std::vector<double> numbers{};
};

/// How many of a thing there may be.
struct Count {
  static constexpr std::size_t many = SIZE_MAX;
  std::size_t least = 1;
  std::size_t most = 1;
};

/// A group, dataset, link or attribute as a source file declares it, without what it inherits.
struct Declaration {
  enum class Kind { attribute, dataset, group, link };
  Kind kind = Kind::group;
  std::string space{};     ///< the namespace that it is written in
  std::string name{};      ///< empty if any name will do
  std::string defines{};   ///< `neurodata_type_def`
  std::string includes{};  ///< `neurodata_type_inc`, or the `target_type` of a link
  Count count{};
  bool linkable = true;
  std::optional<Dtype> dtype{};
  std::vector<Lengths> shapes{};  ///< alternatives; empty if none is stated
  std::optional<FixedValue> value{};
  std::vector<Declaration> attributes{};
  std::vector<Declaration> members{};  ///< datasets, then groups, then links

  /// Empty if it has none.
  [[nodiscard]] const std::string& type() const { return defines.empty() ? includes : defines; }
};

/// "attribute", "dataset", "group" or "link".
std::string_view to_string(Declaration::Kind kind);

struct Namespace {
  std::string name{};
  std::string version{};
  std::vector<std::string> dependencies{};
  std::vector<Declaration> types{};
};

}  // namespace nwbstim::spec
