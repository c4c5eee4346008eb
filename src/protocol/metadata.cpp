#include "protocol/metadata.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

namespace nwbstim {

const std::map<std::string, std::vector<std::string>>& metadata_keys() {
  static const std::map<std::string, std::vector<std::string>> keys{
      {"session",
       {"description", "start_time", "identifier", "session_id", "experiment_description",
        "experimenter", "institution", "lab", "keywords", "notes"}},
      {"subject",
       {"subject_id", "species", "strain", "genotype", "sex", "age", "date_of_birth", "weight",
        "description"}},
      {"device", {"name", "description", "manufacturer", "model"}},
      {"electrode",
       {"name", "description", "cell_id", "location", "resistance", "seal", "filtering", "slice"}}};
  return keys;
}

std::optional<std::string> iso_date_time(std::string text) {
  // "9" stands for any digit.
  const auto has_form = [](std::string_view part, std::string_view form) {
    return std::ranges::equal(part, form, [](char is, char should) {
      return should == '9' ? is >= '0' && is <= '9' : is == should;
    });
  };
  if (text.ends_with('Z')) {
    text.replace(text.size() - 1, 1, "+00:00");
  }
  // The zone may be "+0100" or "+01", and may have a space before it.
  if (const auto sign = text.find_last_of("+-"); sign != std::string::npos && sign >= 16) {
    const std::string digits = text.substr(sign + 1);
    if (has_form(digits, "9999")) {
      text.insert(sign + 3, ":");
    } else if (has_form(digits, "99")) {
      text += ":00";
    }
    if (text[sign - 1] == ' ') {
      text.erase(sign - 1, 1);
    }
  }
  if (text.size() < 22) {
    return std::nullopt;
  }
  text[10] = text[10] == ' ' ? 'T' : text[10];
  if (text.size() == 22) {
    text.insert(16, ":00");
  }
  const std::string zone = text.substr(text.size() - 6);
  const std::string fraction =
      text.substr(19, text.size() - std::min<std::size_t>(text.size(), 25));
  if (text.size() < 25 || !has_form(text.substr(0, 19), "9999-99-99T99:99:99") ||
      !(has_form(zone, "+99:99") || has_form(zone, "-99:99")) ||
      !(fraction.empty() ||
        (fraction.size() > 1 && has_form(fraction, "." + std::string(fraction.size() - 1, '9'))))) {
    return std::nullopt;
  }
  const auto at = [&](std::size_t i) {
    return static_cast<unsigned>(std::stoi(text.substr(i, 2)));
  };
  const std::chrono::year_month_day day{std::chrono::year(std::stoi(text)),
                                        std::chrono::month(at(5)), std::chrono::day(at(8))};
  return day.ok() && at(11) < 24 && at(14) < 60 && at(17) < 60 && at(text.size() - 5) < 24
             ? std::optional(text)
             : std::nullopt;
}

void read_metadata(ValueReader& values, const DocumentNode& node, const std::string& section,
                   Metadata& metadata, const std::string& stored_as) {
  const auto& keys = metadata_keys().at(section);
  const auto found = values.entries(node, keys, section + ": ", "key of " + section);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (found[i] == nullptr) {
      continue;
    }
    const std::string& key = keys[i];
    const std::string label = section + ": " + key;
    std::vector<std::string> texts;
    if ((key == "experimenter" || key == "keywords") &&
        found[i]->kind == DocumentNode::Kind::list) {
      std::ranges::transform(found[i]->items, std::back_inserter(texts),
                             [&](const auto& item) { return values.text(item, label); });
    } else {
      texts = {values.text(*found[i], label)};
    }
    if (key == "start_time" || key == "date_of_birth") {
      const auto iso = iso_date_time(texts.front());
      if (!iso) {
        values.fail(*found[i], fmt::format("{} is \"{}\", but must be a date and a time with its "
                                           "zone, as in 2026-03-01T14:30:00+01:00",
                                           label, texts.front()));
      }
      texts = {*iso};
    }
    if (!texts.empty() && metadata[stored_as].try_emplace(key, texts).first->second != texts) {
      values.fail(*found[i],
                  label + " differs from that of an earlier document; a file has only one");
    }
  }
}

}  // namespace nwbstim
