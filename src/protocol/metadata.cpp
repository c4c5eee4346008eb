#include "protocol/metadata.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/iso_date.hpp"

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
