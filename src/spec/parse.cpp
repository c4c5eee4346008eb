#include "spec/parse.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <nwbstim/error.hpp>
#include <set>

#include "spec/python_json.hpp"
#include "support/strings.hpp"

namespace nwbstim::spec {
namespace {

using Json = nlohmann::json;
using DeclarationKind = Declaration::Kind;

constexpr std::size_t longest_name = 1024;
constexpr std::size_t most_declarations = 100'000;
/// Of a shape's alternatives and dimensions, a compound's members, and a namespace's sources.
constexpr std::size_t most_parts = 256;

[[noreturn]] void refuse(std::string_view key, std::string_view expected) {
  throw InputError(fmt::format("\"{}\" must be {}", key, expected));
}

/// Runs `read`, and puts `place` before the message of its failure.
template <class Read>
auto within(const std::string& place, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(place + ": " + error.what());
  }
}

Json parse_json(std::string_view text) {
  Json document = Json::parse(strict_json(text), nullptr, false);
  if (!document.is_object()) {
    throw InputError(document.is_discarded() ? "it is not JSON" : "it is not a JSON object");
  }
  return document;
}

/// Null if it is absent.
const Json& entry(const Json& map, const char* key) {
  static const Json absent;
  const auto found = map.find(key);
  return found == map.end() ? absent : *found;
}

std::string name_in(const Json& map, const char* key) {
  const Json& value = entry(map, key);
  if (value.is_null()) {
    return {};
  }
  if (!value.is_string() || value.get_ref<const std::string&>().size() > longest_name) {
    refuse(key, "a name");
  }
  return value.get_ref<const std::string&>();
}

/// NWB's spelling of a key, or else HDMF's.
std::string name_in(const Json& map, const char* nwb_key, const char* hdmf_key) {
  return name_in(map, map.contains(nwb_key) ? nwb_key : hdmf_key);
}

bool flag_in(const Json& map, const char* key) {
  const Json& value = entry(map, key);
  if (!value.is_null() && !value.is_boolean()) {
    refuse(key, "true or false");
  }
  return value.is_null() || value.get<bool>();
}

const Json& maps_in(const Json& map, const char* key) {
  const Json& list = entry(map, key);
  if (!list.is_null() && !(list.is_array() && std::ranges::all_of(list, &Json::is_object))) {
    refuse(key, "a list of objects");
  }
  return list;
}

Dtype simple_dtype(const std::string& word) {
  using enum Dtype::Kind;
  struct Spelling {
    std::string_view words;
    Dtype::Kind kind;
    std::size_t bytes;
  };
  static constexpr std::array<Spelling, 16> spellings{{{" float float32 ", real, 4},
                                                       {" double float64 ", real, 8},
                                                       {" int8 ", signed_integer, 1},
                                                       {" short int16 ", signed_integer, 2},
                                                       {" int int32 ", signed_integer, 4},
                                                       {" long int64 ", signed_integer, 8},
                                                       {" uint8 ", unsigned_integer, 1},
                                                       {" uint16 ", unsigned_integer, 2},
                                                       {" uint uint32 ", unsigned_integer, 4},
                                                       {" uint64 ", unsigned_integer, 8},
                                                       {" numeric ", numeric, 0},
                                                       {" bool ", boolean, 0},
                                                       {" text utf utf8 utf-8 ", text, 0},
                                                       {" ascii bytes ", ascii, 0},
                                                       {" isodatetime datetime date ", datetime, 0},
                                                       {" object ", reference, 0}}};
  for (const Spelling& spelling : spellings) {
    if (is_among(word, spelling.words)) {
      return {.kind = spelling.kind, .bytes = spelling.bytes, .word = word};
    }
  }
  throw InputError(fmt::format("\"{}\" is not a dtype", word));
}

Dtype dtype_in(const Json& map, bool may_be_compound) {
  const Json& value = entry(map, "dtype");
  if (value.is_object()) {
    const bool is_region = name_in(value, "reftype") == "region";
    return {.kind = is_region ? Dtype::Kind::region : Dtype::Kind::reference,
            .word = is_region ? "region reference" : "object reference",
            .target = name_in(value, "target_type")};
  }
  if (!value.is_array() || !may_be_compound || value.size() > most_parts) {
    return simple_dtype(name_in(map, "dtype"));
  }
  Dtype compound{.kind = Dtype::Kind::compound, .word = "compound"};
  for (const Json& member : maps_in(map, "dtype")) {
    compound.members.push_back(dtype_in(member, false));
    compound.members.back().name = name_in(member, "name");
  }
  return compound;
}

/// `dims` alone gives the rank: its names stand for any length.
std::vector<Lengths> shapes_in(const Json& map) {
  const char* key = entry(map, "shape").is_null() ? "dims" : "shape";
  const Json& value = entry(map, key);
  const auto lengths_of = [&](const Json& list) {
    if (!list.is_array() || list.empty() || list.size() > most_parts) {
      refuse(key, "a list of dimensions, or a list of such lists");
    }
    Lengths lengths;
    for (const Json& length : list) {
      lengths.push_back(length.is_number_unsigned() ? length.get<std::int64_t>() : any_length);
    }
    return lengths;
  };
  if (value.is_null()) {
    return {};
  }
  if (value.is_string() && name_in(map, key) == "scalar") {
    return {Lengths{}};
  }
  if (const Lengths single = lengths_of(value); !value.front().is_array()) {
    return {single};
  }
  std::vector<Lengths> shapes;
  for (const Json& alternative : value) {
    shapes.push_back(lengths_of(alternative));
  }
  return shapes;
}

void flatten(const Json& value, FixedValue& into) {
  if (value.is_string()) {
    into.texts.push_back(value.get_ref<const std::string&>());
  } else if (value.is_number() || value.is_boolean()) {
    into.numbers.push_back(value.is_number() ? value.get<double>() : value.get<bool>() ? 1 : 0);
  } else if (value.is_array()) {
    for (const Json& item : value) {
      flatten(item, into);
    }
  }
}

Count quantity_in(const Json& map) {
  const Json& value = entry(map, "quantity");
  if (value.is_null()) {
    return {};
  }
  if (value.is_number_unsigned()) {
    return {value.get<std::size_t>(), value.get<std::size_t>()};
  }
  const std::string word = value.is_string() ? name_in(map, "quantity") : "";
  if (word == "?" || word == "zero_or_one") {
    return {0, 1};
  }
  if (word == "*" || word == "zero_or_many") {
    return {0, Count::many};
  }
  if (word == "+" || word == "one_or_many") {
    return {1, Count::many};
  }
  refuse("quantity", "a count, \"?\", \"*\" or \"+\"");
}

/// An attribute with a fixed value is always required, and one with a default never.
Count presence_in(const Json& map) {
  const bool required = !entry(map, "value").is_null() ||
                        (flag_in(map, "required") && !map.contains("default_value"));
  return {required ? 1U : 0U, 1};
}

class DeclarationReader {
 public:
  explicit DeclarationReader(std::string space) : space_(std::move(space)) {}

  void read_list(const Json& map, const char* key, DeclarationKind kind,
                 std::vector<Declaration>& into) {
    for (const Json& item : maps_in(map, key)) {
      Declaration& declared = into.emplace_back(Declaration{.kind = kind, .space = space_});
      declared.name = name_in(item, "name");
      declared.defines = name_in(item, "neurodata_type_def", "data_type_def");
      declared.includes = kind == DeclarationKind::link
                              ? name_in(item, "target_type")
                              : name_in(item, "neurodata_type_inc", "data_type_inc");
      const bool needs_name = kind == DeclarationKind::attribute || declared.type().empty();
      if (++count_ > most_declarations) {
        throw InputError(fmt::format("it passes the limit of {} fields", most_declarations));
      }
      if (needs_name && declared.name.empty()) {
        throw InputError(fmt::format("one of its {} has neither a name nor a type", key));
      }
      within(declared.name.empty() ? declared.type() : declared.name,
             [&] { read_body(item, declared); });
    }
  }

 private:
  void read_body(const Json& map, Declaration& declared) {
    const DeclarationKind kind = declared.kind;
    declared.count = kind == DeclarationKind::attribute ? presence_in(map) : quantity_in(map);
    declared.linkable = flag_in(map, "linkable");
    if (kind == DeclarationKind::attribute || kind == DeclarationKind::dataset) {
      if (!entry(map, "dtype").is_null()) {
        declared.dtype = dtype_in(map, true);
      }
      declared.shapes = shapes_in(map);
      if (const Json& value = entry(map, "value"); !value.is_null()) {
        flatten(value, declared.value.emplace());
      }
    }
    if (kind == DeclarationKind::dataset || kind == DeclarationKind::group) {
      read_list(map, "attributes", DeclarationKind::attribute, declared.attributes);
    }
    if (kind == DeclarationKind::group) {
      read_list(map, "datasets", DeclarationKind::dataset, declared.members);
      read_list(map, "groups", DeclarationKind::group, declared.members);
      read_list(map, "links", DeclarationKind::link, declared.members);
    }
  }

  std::string space_;
  std::size_t count_ = 0;
};

/// A document may declare several namespaces. This is the one that the schema is named after.
Json own_entry(const Schema& schema) {
  const Json document = parse_json(schema.namespace_json);
  const Json& entries = maps_in(document, "namespaces");
  if (entries.empty()) {
    refuse("namespaces", "a list of one or more namespaces");
  }
  const auto named = std::ranges::find_if(
      entries, [&](const Json& candidate) { return name_in(candidate, "name") == schema.name; });
  return named == entries.end() ? entries.front() : *named;
}

const std::string& source_text(const Schema& schema, const std::string& name) {
  for (const Schema::Source& source : schema.sources) {
    if (name == source.name || name == source.name + ".yaml") {
      return source.json;
    }
  }
  throw InputError("the namespace lists this source, but it is not cached");
}

/// `listing` is the source's entry in the namespace, which may select some of its types.
void keep_selected(const Json& listing, std::vector<Declaration>& types) {
  FixedValue selected;
  flatten(entry(listing, "neurodata_types"), selected);
  flatten(entry(listing, "data_types"), selected);
  std::ranges::sort(selected.texts);
  std::erase_if(types, [&](const Declaration& type) {
    return !selected.texts.empty() && !std::ranges::binary_search(selected.texts, type.defines);
  });
}

}  // namespace

std::string_view to_string(Declaration::Kind kind) {
  constexpr std::array<std::string_view, 4> words{"attribute", "dataset", "group", "link"};
  return words[static_cast<std::size_t>(kind)];
}

Namespace parse_namespace(const Schema& schema) {
  Namespace space{.name = schema.name.substr(0, longest_name), .version = schema.version};
  const Json listings =
      within("namespace", [&]() -> Json { return maps_in(own_entry(schema), "schema"); });
  if (listings.size() > most_parts) {
    refuse("schema", fmt::format("a list of at most {} entries", most_parts));
  }
  DeclarationReader reader(space.name);
  std::set<const std::string*> sources_read;
  for (const Json& listing : listings) {
    const std::string source = name_in(listing, "source");
    if (source.empty()) {
      space.dependencies.push_back(name_in(listing, "namespace"));
      if (space.dependencies.back().empty()) {
        refuse("schema", "a list of sources and namespaces");
      }
      continue;
    }
    within(source, [&] {
      const std::string& text = source_text(schema, source);
      if (!sources_read.insert(&text).second) {
        throw InputError("the namespace lists this source twice");
      }
      const Json document = parse_json(text);
      std::vector<Declaration> types;
      reader.read_list(document, "datasets", DeclarationKind::dataset, types);
      reader.read_list(document, "groups", DeclarationKind::group, types);
      keep_selected(listing, types);
      std::ranges::move(types, std::back_inserter(space.types));
    });
  }
  return space;
}

}  // namespace nwbstim::spec
