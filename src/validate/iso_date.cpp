#include "validate/iso_date.hpp"

#include <algorithm>

namespace nwbstim {
namespace {

std::size_t count_digits(std::string_view text) {
  return std::min(text.find_first_not_of("0123456789"), text.size());
}

/// Takes `separator` and two digits within the range off the front of the text.
bool take_field(std::string_view& text, char separator, int least, int most) {
  if (!text.starts_with(separator) || count_digits(text.substr(1)) != 2) {
    return false;
  }
  const int value = (text[1] - '0') * 10 + (text[2] - '0');
  text.remove_prefix(3);
  return value >= least && value <= most;
}

bool take_date(std::string_view& text) {
  text.remove_prefix(text.starts_with('-') ? 1 : 0);
  const std::size_t digits = count_digits(text);
  const bool has_year = digits == 4 || (digits > 4 && text[0] != '0');
  text.remove_prefix(digits);
  return has_year && take_field(text, '-', 1, 12) && take_field(text, '-', 1, 31);
}

bool take_time(std::string_view& text) {
  const bool valid =
      take_field(text, 'T', 0, 23) && take_field(text, ':', 0, 59) && take_field(text, ':', 0, 59);
  if (const std::size_t digits = text.starts_with('.') ? count_digits(text.substr(1)) : 0) {
    text.remove_prefix(1 + digits);
  }
  return valid;
}

bool is_zone(std::string_view text) {
  return text == "Z" || (take_field(text, text.starts_with('+') ? '+' : '-', 0, 23) &&
                         take_field(text, ':', 0, 59) && text.empty());
}

}  // namespace

DateForm date_form(std::string_view text) {
  if (!take_date(text) || (!text.empty() && !take_time(text))) {
    return DateForm::malformed;
  }
  if (text.empty()) {
    return DateForm::without_zone;
  }
  return is_zone(text) ? DateForm::with_zone : DateForm::malformed;
}

}  // namespace nwbstim
