#include "table/dimension.hpp"

#include <charconv>
#include <nwbstim/error.hpp>
#include <nwbstim/quantity.hpp>

namespace nwbstim {
namespace {

using BasePowers = std::map<std::string, double>;

BasePowers base_powers(const std::string& symbol) {
  static const std::map<std::string, BasePowers> derived{{"", {}},
                                                         {"1", {}},
                                                         {"Hz", {{"s", -1}}},
                                                         {"C", {{"A", 1}, {"s", 1}}},
                                                         {"W", {{"A", 1}, {"V", 1}}},
                                                         {"Ohm", {{"A", -1}, {"V", 1}}},
                                                         {"S", {{"A", 1}, {"V", -1}}}};
  const auto found = derived.find(symbol);
  return found != derived.end() ? found->second : BasePowers{{symbol, 1}};
}

std::string si_symbol(std::string_view unit) {
  try {
    return parse_unit(unit).symbol;
  } catch (const InputError&) {
    return std::string(unit);
  }
}

}  // namespace

Dimension::Dimension(std::string_view unit) {
  // The symbol has the form "V*A/m^2".
  const std::string symbol = si_symbol(unit);
  for (std::size_t at = 0, end = 0; at < symbol.size(); at = end + 1) {
    end = std::min(symbol.find_first_of("*/", at), symbol.size());
    const std::size_t caret = std::min(symbol.find('^', at), end);
    int exponent = 1;
    if (caret < end) {
      std::from_chars(symbol.data() + caret + 1, symbol.data() + end, exponent);
    }
    Dimension factor;
    factor.powers_ = base_powers(symbol.substr(at, caret - at));
    *this = times(factor, at > 0 && symbol[at - 1] == '/' ? -exponent : exponent);
  }
}

Dimension Dimension::times(const Dimension& other, double exponent) const {
  Dimension product = *this;
  for (const auto& [base, power] : other.powers_) {
    product.powers_[base] += power * exponent;
  }
  std::erase_if(product.powers_, [](const auto& entry) { return entry.second == 0; });
  return product;
}

}  // namespace nwbstim
