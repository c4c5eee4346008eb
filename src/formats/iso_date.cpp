#include "formats/iso_date.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "support/strings.hpp"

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

/// Rewrites a date in the form that NWB wants, and lists how it differed.
struct DateRepair {
  std::string text;
  std::vector<std::string_view> faults{};

  // Places in YYYY-MM-DDThh:mm:ss.
  static constexpr std::size_t date_end = 10, minutes_end = 16, seconds_end = 19;

  [[nodiscard]] std::size_t digits_at(std::size_t at) const {
    return at < text.size() ? count_digits(std::string_view(text).substr(at)) : 0;
  }
  [[nodiscard]] bool has_at(std::size_t at, std::string_view letters) const {
    return at < text.size() && letters.find(text[at]) != std::string_view::npos;
  }

  void mend_date_and_time() {
    if (digits_at(0) == 8) {
      text.insert(6, "-").insert(4, "-");
      faults.emplace_back("no hyphens in its date");
    }
    if (has_at(date_end, " t")) {
      text[date_end] = 'T';
      faults.emplace_back("no capital T before its time");
    }
    if (digits_at(date_end + 1) == 6) {
      text.insert(date_end + 5, ":").insert(date_end + 3, ":");
      faults.emplace_back("no colons in its time");
    }
    if (digits_at(minutes_end - 2) == 2 && !has_at(minutes_end, ":")) {
      text.insert(minutes_end, ":00");
      faults.emplace_back("no seconds");
    }
    if (has_at(seconds_end, ",")) {
      text[seconds_end] = '.';
      faults.emplace_back("a decimal comma");
    }
  }

  void mend_zone() {
    const std::size_t zone = text.find_first_of("+-z", seconds_end);
    if (has_at(zone, "z")) {
      text[zone] = 'Z';
      faults.emplace_back("a small z for its zone");
    } else if (zone != std::string::npos && digits_at(zone + 1) == 4) {
      text.insert(zone + 3, ":");
      faults.emplace_back("no colon in its zone");
    } else if (zone != std::string::npos && text.size() == zone + 3) {
      text += ":00";
      faults.emplace_back("no minutes in its zone");
    }
  }
};

int two_digits_at(const std::string& iso, std::size_t at) { return std::stoi(iso.substr(at, 2)); }

std::chrono::year_month_day day_of(const std::string& iso) {
  return std::chrono::year(std::stoi(iso)) / two_digits_at(iso, 5) / two_digits_at(iso, 8);
}

}  // namespace

std::optional<std::string> iso_date_time(std::string text) {
  if (const auto sign = text.find_last_of("+-");
      sign != std::string::npos && sign > DateRepair::minutes_end && text[sign - 1] == ' ') {
    text.erase(sign - 1, 1);
  }
  DateRepair repair{std::move(text)};
  repair.mend_date_and_time();
  repair.mend_zone();
  if (repair.text.ends_with('Z')) {
    repair.text.replace(repair.text.size() - 1, 1, "+00:00");
  }
  const bool is_valid = date_form(repair.text) == DateForm::with_zone && repair.digits_at(0) == 4 &&
                        day_of(repair.text).ok();
  return is_valid ? std::optional(repair.text) : std::nullopt;
}

ClockTime wall_time(const std::string& iso) {
  using namespace std::chrono;
  const std::string fraction = iso.substr(20, iso[19] == '.' ? iso.size() - 26 : 0) + "000";
  return local_days(day_of(iso)) + hours(two_digits_at(iso, 11)) + minutes(two_digits_at(iso, 14)) +
         seconds(two_digits_at(iso, 17)) + milliseconds(std::stoi(fraction.substr(0, 3)));
}

std::string iso_text(ClockTime time) {
  const auto midnight = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day day(midnight);
  const std::chrono::hh_mm_ss clock(time - midnight);
  return fmt::format("{}-{:02}-{:02}T{:02}:{:02}:{:02}.{:03}", static_cast<int>(day.year()),
                     static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()),
                     clock.hours().count(), clock.minutes().count(), clock.seconds().count(),
                     clock.subseconds().count());
}

std::string describe_malformed(std::string text) {
  DateRepair repair{std::move(text)};
  repair.mend_date_and_time();
  repair.mend_zone();
  const DateForm form = date_form(repair.text);
  if (form == DateForm::malformed) {
    return "is not a date in the form of ISO 8601 that NWB demands; write it like "
           "2024-05-17T14:30:00+02:00";
  }
  return "has " + joined(repair.faults, " and ") + ", which NWB does not allow; write it as " +
         repair.text + (form == DateForm::without_zone ? ", with its zone, such as +02:00" : "");
}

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
