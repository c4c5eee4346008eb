#include "validate/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/error.hpp>

#include "formats/iso_date.hpp"

namespace nwbstim {
namespace {

using Stored = h5::DataType::Kind;
using Wanted = spec::Dtype::Kind;

/// Of one field. More are not read, since a few bytes of file can claim any number.
constexpr std::int64_t most_dates = 100'000;

/// A number may be wider than its dtype, but not of another kind.
bool fits(const h5::DataType& stored, const spec::Dtype& wanted) {
  const auto is_number = [&](Stored kind, std::size_t least) {
    return stored.kind == kind && stored.bytes >= least && stored.bytes <= 8;
  };
  switch (wanted.kind) {
    case Wanted::signed_integer:
      return is_number(Stored::signed_integer, wanted.bytes);
    case Wanted::unsigned_integer:
      return is_number(Stored::unsigned_integer, wanted.bytes);
    case Wanted::real:
      return is_number(Stored::real, wanted.bytes);
    case Wanted::numeric:
      return is_number(Stored::signed_integer, 1) || is_number(Stored::unsigned_integer, 1) ||
             is_number(Stored::real, 4);
    case Wanted::boolean:
      return stored.kind == Stored::boolean;
    case Wanted::ascii:
      return stored.kind == Stored::text && !(stored.utf8 && stored.variable_length);
    case Wanted::text:
    case Wanted::datetime:
      return stored.kind == Stored::text;
    case Wanted::reference:
      return stored.kind == Stored::object_reference;
    case Wanted::region:
      return stored.kind == Stored::region_reference;
    case Wanted::compound:
      break;
  }
  return stored.kind == Stored::compound && stored.members.size() >= wanted.members.size() &&
         std::equal(wanted.members.begin(), wanted.members.end(), stored.members.begin(),
                    [](const auto& want, const auto& have) { return fits(have, want); });
}

template <class Compound>
std::string words_for_members(const Compound& compound);

std::string words_for(const h5::DataType& type) {
  switch (type.kind) {
    case Stored::signed_integer:
      return fmt::format("int{}", 8 * type.bytes);
    case Stored::unsigned_integer:
      return fmt::format("uint{}", 8 * type.bytes);
    case Stored::real:
      return fmt::format("float{}", 8 * type.bytes);
    case Stored::boolean:
      return "bool";
    case Stored::text:
      return type.utf8 ? "UTF-8 text" : "ASCII text";
    case Stored::object_reference:
      return "object reference";
    case Stored::region_reference:
      return "region reference";
    case Stored::compound:
      return words_for_members(type);
    case Stored::other:
      break;
  }
  return "a type that NWB does not have";
}

std::string words_for(const spec::Dtype& type) {
  if (type.kind == Wanted::compound) {
    return words_for_members(type);
  }
  const char* family = type.kind == Wanted::real             ? "float"
                       : type.kind == Wanted::signed_integer ? "int"
                                                             : "uint";
  return type.bytes == 0
             ? type.word
             : fmt::format("{}{}{}", family, 8 * type.bytes, type.bytes < 8 ? " or wider" : "");
}

template <class Compound>
std::string words_for_members(const Compound& compound) {
  const auto word = [](const Compound& member) { return member.name + ": " + words_for(member); };
  return "{" + abridged(compound.members, ", ", word) + "}";
}

std::string words_for(const spec::Lengths& shape) {
  const auto word = [](std::int64_t n) { return n == spec::any_length ? "n" : std::to_string(n); };
  return shape.empty() ? "a scalar" : "an array [" + abridged(shape, ", ", word) + "]";
}

/// "Wider" alone would not explain why a uint64 cannot stand for an int32.
std::string_view words_for_sign(const h5::DataType& stored, const spec::Dtype& wanted) {
  if (stored.kind == Stored::unsigned_integer && wanted.kind == Wanted::signed_integer) {
    return ", which is unsigned, but the specification demands a signed integer";
  }
  return stored.kind == Stored::signed_integer && wanted.kind == Wanted::unsigned_integer
             ? ", which is signed, but the specification demands an unsigned integer"
             : "";
}

struct ValueCheck {
  const Outline& outline;
  const StoredObject& object;
  const StoredValues& values;
  Severity severity;
  Severity of_other_number;
  Findings& findings;

  void report(Severity how_bad, std::string_view code, std::string message) const {
    findings.add(how_bad, code, {object.path, values.attribute}, std::move(message));
  }

  [[nodiscard]] bool check_dtype(const spec::Dtype& wanted) const {
    if (values.is_null) {
      report(severity, "wrong-dtype", "it has no value; store one as " + words_for(wanted));
      return false;
    }
    // Writers cannot tell the type of an empty list, so PyNWB lets these pass.
    const bool is_untyped =
        values.size() == 0 &&
        (!values.attribute.empty() || (values.type.variable_length && !values.type.utf8));
    if (!fits(values.type, wanted)) {
      if (!is_untyped) {
        const bool is_other_number = values.type.is_numeric() && wanted.bytes != 0;
        report(is_other_number ? of_other_number : severity, "wrong-dtype",
               fmt::format("it is stored as {}{}; store it as {}", words_for(values.type),
                           words_for_sign(values.type, wanted), words_for(wanted)));
      }
      return false;
    }
    for (std::size_t i = 0; i < wanted.members.size(); ++i) {
      if (wanted.members[i].name != values.type.members[i].name) {
        report(Severity::warning, "wrong-dtype",
               fmt::format("its members are {}; name and order them as in {}",
                           words_for(values.type), words_for(wanted)));
      }
    }
    return true;
  }

  void check_shape(const std::vector<spec::Lengths>& shapes) const {
    const auto matches = [&](const spec::Lengths& shape) {
      return std::ranges::equal(shape, values.shape, [](std::int64_t wanted, std::int64_t stored) {
        return wanted == spec::any_length || wanted == stored;
      });
    };
    if (std::ranges::none_of(shapes, matches)) {
      const auto word = [](const spec::Lengths& shape) { return words_for(shape); };
      report(severity, "wrong-shape",
             fmt::format("it is {}; store it as {}", word(values.shape),
                         abridged(shapes, " or ", word)));
    }
  }

  /// A field without a shape is a scalar. Some writers store those as arrays of one.
  void check_single() const {
    if (values.size() > 1) {
      report(Severity::warning, "wrong-shape", "it holds several values; store a single one");
    }
  }

  /// PyNWB looks at the first date of a dataset alone, and not at its zone.
  void check_dates(const spec::Dtype& wanted) const {
    if (values.size() > most_dates) {
      return;
    }
    const bool is_list = values.attribute.empty() && !values.shape.empty();
    bool is_first = true;
    for (const std::string& date : outline.open(object, values).texts()) {
      const DateForm form = date_form(date);
      if (form == DateForm::malformed) {
        report(is_first ? severity : Severity::warning, "wrong-date",
               excerpt(date) + " " + describe_malformed(date));
      } else if (form == DateForm::without_zone && wanted.word == "isodatetime") {
        report(is_list ? Severity::warning : severity, "wrong-date",
               excerpt(date) + " has no time zone; write it like 2024-05-17T14:30:00+02:00");
      }
      is_first = false;
    }
  }

  /// PyNWB looks at the target of a single reference alone.
  void check_targets(const spec::Dtype& wanted) const {
    const bool is_compound = wanted.kind == Wanted::compound;
    for (const auto& [member, targets] : values.references) {
      if (is_compound && member >= wanted.members.size()) {
        continue;
      }
      const std::string& type = (is_compound ? wanted.members[member] : wanted).target;
      for (const h5::Address address : targets) {
        const StoredObject* target = outline.at(address);
        if (target != nullptr && !type.empty() && !target->may_be_a(type)) {
          report(is_compound || !values.shape.empty() ? Severity::warning : severity,
                 "wrong-target",
                 fmt::format("it refers to {}; refer to an object of type {}", target->path, type));
          break;
        }
      }
    }
  }
};

}  // namespace

void check_values(const Outline& outline, const StoredObject& object, const StoredValues& values,
                  const spec::ValueRule& rule, Severities severities, Findings& findings) {
  const ValueCheck check{outline, object, values, severities.rejected, severities.other_number,
                         findings};
  if (rule.shapes != nullptr) {
    check.check_shape(*rule.shapes);
  } else if (rule.dtype && (!values.attribute.empty() || object.type_name.empty())) {
    check.check_single();
  }
  if (rule.dtype && !check.check_dtype(*rule.dtype)) {
    return;
  }
  try {
    if (rule.dtype) {
      check.check_targets(*rule.dtype);
    }
    if (rule.dtype && rule.dtype->kind == Wanted::datetime) {
      check.check_dates(*rule.dtype);
    }
  } catch (const InputError& error) {
    findings.damage({object.path, values.attribute}, error);
  }
}

}  // namespace nwbstim
