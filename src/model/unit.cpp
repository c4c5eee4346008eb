// Reads units: "pA", "mV/ms", "volts per meter".
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <nwbstim/error.hpp>
#include <nwbstim/quantity.hpp>

#include "support/decimal.hpp"
#include "support/strings.hpp"
#include "support/typed_text.hpp"

namespace nwbstim {
namespace {

struct BaseUnit {
  std::string_view symbol;
  std::string_view name;
  std::string_view words{};  // other spellings, in lower case, each between spaces
  bool takes_prefix = true;
  std::string_view multiple_of{};  // of which it is `factor` times 10^`power`
  double factor = 1;
  int power = 0;
};

constexpr std::array base_units{
    BaseUnit{"A", "amperes", " amp amps ampere "},
    BaseUnit{"V", "volts", " volt "},
    BaseUnit{"s", "seconds", " sec secs second "},
    BaseUnit{"Hz", "hertz"},
    BaseUnit{"W", "watts", " watt "},
    BaseUnit{"m", "meters", " meter metre metres "},
    BaseUnit{"rad", "radians", " radian "},
    BaseUnit{"K", "kelvin"},
    BaseUnit{"M", "molar"},
    BaseUnit{"Pa", "pascals", " pascal "},
    BaseUnit{"S", "siemens"},
    BaseUnit{"C", "coulombs", " coulomb "},
    BaseUnit{"N", "newtons", " newton "},
    BaseUnit{"T", "teslas", " tesla "},
    BaseUnit{"Ohm", "ohms"},
    BaseUnit{"degC", "degrees Celsius", " celsius ", false},
    BaseUnit{"deg", "degrees", " degree ", false, "rad", std::numbers::pi / 180},
    BaseUnit{"min", "minutes", " minute mins ", false, "s", 60},
    BaseUnit{"h", "hours", " hour hr ", false, "s", 3600},
    BaseUnit{"%", "percent", "", false, "1", 1, -2},
};

struct Prefix {
  std::string_view symbol;
  std::string_view word;
  int power;
};

constexpr std::array prefixes{Prefix{"", "", 0},        Prefix{"f", "femto", -15},
                              Prefix{"p", "pico", -12}, Prefix{"n", "nano", -9},
                              Prefix{"u", "micro", -6}, Prefix{"m", "milli", -3},
                              Prefix{"c", "centi", -2}, Prefix{"k", "kilo", 3},
                              Prefix{"M", "mega", 6},   Prefix{"G", "giga", 9}};

struct Atom {
  const BaseUnit* base = nullptr;
  int power = 0;
};

template <class Matches>
Atom find_atom(Matches matches) {
  for (const auto& base : base_units) {
    for (const auto& prefix : prefixes) {
      if ((base.takes_prefix || prefix.power == 0) && matches(prefix, base)) {
        return {&base, prefix.power};
      }
    }
  }
  return {};
}

bool spells(const BaseUnit& base, std::string_view lower) {
  return lower == lower_case(base.symbol) || lower == lower_case(base.name) ||
         is_among(lower, base.words);
}

/// A symbol in its proper case wins. Any other case is accepted unless it decides milli or mega.
Atom read_atom(std::string_view word) {
  Atom atom = find_atom([&](const Prefix& prefix, const BaseUnit& base) {
    return word.starts_with(prefix.symbol) && word.substr(prefix.symbol.size()) == base.symbol;
  });
  const bool proper = atom.base != nullptr;
  const std::string lower = lower_case(word);
  if (!proper) {
    atom = find_atom([&](const Prefix& prefix, const BaseUnit& base) {
      const auto after = [&](const std::string& start) {
        return lower.starts_with(start) && spells(base, lower.substr(start.size()));
      };
      return after(lower_case(prefix.symbol)) || after(std::string(prefix.word));
    });
  }
  const bool milli_or_mega = atom.base != nullptr && (atom.power == -3 || atom.power == 6) &&
                             !lower.starts_with("milli") && !lower.starts_with("mega");
  if (milli_or_mega) {
    const bool mega_is_usual =
        atom.base->symbol == "Hz" || atom.base->symbol == "Ohm" || atom.base->symbol == "Pa";
    if (mega_is_usual ? !proper : word[0] == 'M') {
      throw InputError(fmt::format("\"{}\" may mean milli or mega; write m{} or mega{}", word,
                                   atom.base->symbol, atom.base->name));
    }
  }
  return atom;
}

/// Takes "^-2" or "2" off the end of `word`.
int take_exponent(std::string_view& word) {
  if (word.size() < 2 || word.back() < '1' || word.back() > '4') {
    return 1;
  }
  int exponent = word.back() - '0';
  word.remove_suffix(1);
  if (word.ends_with('-')) {
    exponent = -exponent;
    word.remove_suffix(1);
  }
  if (word.ends_with('^')) {
    word.remove_suffix(1);
  }
  return exponent;
}

using Powers = std::vector<std::pair<std::string, int>>;

std::string symbol_of(Powers powers) {
  std::ranges::sort(powers);
  std::string above;
  std::string below;
  const auto raised = [](const std::string& symbol, int n) {
    return n == 1 ? symbol : fmt::format("{}^{}", symbol, n);
  };
  for (const auto& [symbol, n] : powers) {
    if (n > 0) {
      above += (above.empty() ? "" : "*") + raised(symbol, n);
    } else if (n < 0) {
      below += "/" + raised(symbol, -n);
    }
  }
  if (above.empty() && (below == "/s" || below == "/s^2")) {
    return below == "/s" ? "Hz" : "Hz/s";
  }
  return above.empty() && !below.empty() ? "1" + below : above + below;
}

void multiply(Unit& unit, Powers& powers, std::string_view term, int sign) {
  std::string_view word = trim(term);
  if (word == "1" || word.empty()) {
    return;
  }
  if (word.starts_with("square ")) {
    word.remove_prefix(7);
    sign *= 2;
  }
  std::string_view stem = word;
  int exponent = sign * take_exponent(stem);
  const Atom atom = read_atom(stem);
  std::string symbol(word);
  if (atom.base == nullptr) {
    unit.known = false;
    exponent = sign;
  } else {
    unit.power += (atom.power + atom.base->power) * exponent;
    unit.factor *= std::pow(atom.base->factor, exponent);
    symbol = atom.base->multiple_of.empty() ? atom.base->symbol : atom.base->multiple_of;
  }
  if (symbol == "Hz") {
    symbol = "s";
    exponent = -exponent;
  }
  const auto same = std::ranges::find(powers, symbol, &Powers::value_type::first);
  if (same != powers.end()) {
    same->second += exponent;
  } else if (symbol != "1") {
    powers.emplace_back(symbol, exponent);
  }
}

Unit read_unit(std::string_view text) {
  if (text.size() > 200) {
    throw InputError(fmt::format("\"{}…\" is too long for a unit", text.substr(0, 40)));
  }
  std::string plain = " " + plain_typography(text);
  replace_all(plain, " per ", "/");
  if (plain == " none") {
    return {};
  }
  if (plain.ends_with('/') || plain.ends_with('*')) {
    return {.symbol = plain.substr(1), .name = plain.substr(1), .known = false};
  }
  Unit unit;
  Powers powers;
  int sign = 1;
  for (std::size_t at = 0; at < plain.size();) {
    const std::size_t end = std::min(plain.find_first_of("/*", at), plain.size());
    multiply(unit, powers, std::string_view(plain).substr(at, end - at), sign);
    sign = plain[end] == '/' ? -1 : 1;
    at = end + 1;
  }
  unit.symbol = symbol_of(std::move(powers));
  const auto* base = std::ranges::find(base_units, unit.symbol, &BaseUnit::symbol);
  unit.name = base == base_units.end() ? unit.symbol : std::string(base->name);
  return unit;
}

}  // namespace

double Unit::scale() const { return factor * times_power_of_ten(1, power); }

Unit parse_unit(std::string_view text) {
  // A file names the same few units thousands of times.
  thread_local std::map<std::string, Unit, std::less<>> seen;
  if (const auto found = seen.find(text); found != seen.end()) {
    return found->second;
  }
  if (seen.size() > 256) {
    seen.clear();
  }
  return seen.emplace(text, read_unit(text)).first->second;
}

bool same_dimension(std::string_view a, std::string_view b) {
  return a == b || parse_unit(a).symbol == parse_unit(b).symbol;
}

}  // namespace nwbstim
