#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/limits.hpp>
#include <nwbstim/stytra.hpp>

#include "formats/input_bytes.hpp"
#include "formats/iso_date.hpp"
#include "formats/text_file.hpp"
#include "protocol/metadata.hpp"
#include "protocol/stytra_entry.hpp"

namespace nwbstim {
namespace {

void read_session_start(const DocumentNode& log, Imported& imported) {
  const auto dated = std::ranges::find_if(
      log.items, [](const DocumentNode& entry) { return entry.find("started") != nullptr; });
  const std::string started = dated == log.items.end() ? "" : dated->find("started")->text;
  auto iso = iso_date_time(started);
  if (!iso) {
    iso = iso_date_time(started + "Z");
    imported.notes.emplace_back(
        iso ? "the log names no time zone, so the session's start is marked as UTC"
            : "the log does not say when it started, so the session starts now");
  }
  if (iso) {
    imported.protocol.metadata["session"]["start_time"] = {*iso};
  }
}

}  // namespace

Imported parse_stytra(std::string bytes, const std::string& source) {
  auto documents = parse_documents(decode_text(std::move(bytes), source), source);
  const DocumentNode* stimulus =
      documents.size() == 1 ? documents.front().find("stimulus") : nullptr;
  const DocumentNode* log = stimulus != nullptr ? stimulus->find("log") : nullptr;
  if (log == nullptr || log->kind != DocumentNode::Kind::list) {
    throw InputError(
        source +
        ": has no list under \"stimulus\" and \"log\", so it is not Stytra's *_metadata.json");
  }
  Imported imported;
  std::vector<Component> stimuli;
  std::map<std::string, int> name_counts;
  for (const auto& entry : log->items) {
    try {
      if (entry.items.empty()) {
        imported.notes.push_back(
            fmt::format("the entry on line {} is empty, and is passed over", entry.line));
      } else {
        stimuli.push_back(import_stytra_entry(entry, name_counts, imported.notes));
      }
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}:{}: {}", source, entry.line, error.what()));
    }
  }
  read_session_start(*log, imported);
  imported.protocol.metadata["session"]["description"] = {
      "A visual protocol, imported from Stytra's log."};
  const DocumentNode* protocol = stimulus->find("protocol");
  const bool named =
      protocol != nullptr && protocol->items.size() == 1 && !protocol->items.front().key.empty();
  VisualProtocol visual{.name = named ? protocol->items.front().key : "stytra_protocol",
                        .display = "Stytra's stimulus window",
                        .stimuli = Stimulus(std::move(stimuli))};
  for (auto& section : documents.front().items) {
    if (&section == stimulus) {
      std::erase_if(section.items, [](const DocumentNode& item) { return item.key == "log"; });
    }
  }
  visual.source_metadata = to_json(documents.front());
  imported.protocol.visual.push_back(std::move(visual));
  return imported;
}

Imported import_stytra(const std::filesystem::path& path) {
  return parse_stytra(read_input(path, limits::document_bytes), path.string());
}

}  // namespace nwbstim
