#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/error.hpp>

#include "model/embedded.hpp"
#include "spec/rules.hpp"
#include "support/catch.hpp"

namespace {

using namespace nwbstim;
using spec::Catalog;

/// JSON is written with single quotes here.
Schema schema_of(const std::string& name, std::string source, const std::string& dependency = "") {
  std::ranges::replace(source, '\'', '"');
  const std::string include =
      dependency.empty() ? "" : fmt::format(R"({{"namespace": "{}"}}, )", dependency);
  return {name,
          "1",
          fmt::format(R"({{"namespaces": [{{"name": "{}", "schema": [{}{{"source": "s"}}]}}]}})",
                      name, include),
          {{"s", std::move(source)}}};
}

std::string flaws_of(const std::vector<Schema>& schemas) {
  const Catalog catalog(schemas, {});
  std::string text;
  for (const auto& flaw : catalog.flaws()) {
    text += flaw.space + " " + flaw.message + "\n";
  }
  return text;
}

}  // namespace

TEST_CASE("The embedded specifications have no flaw, and every type resolves") {
  std::vector<Schema> schemas = embedded::core_schemas();
  for (const Schema& own : embedded::own_schemas()) {
    schemas.push_back(own);
  }
  CHECK(flaws_of(schemas).empty());
  const Catalog catalog(schemas, {});
  spec::Rules rules(catalog);
  for (const spec::Type& type : catalog.types()) {
    CHECK(type.is_complete);
    CHECK(rules.of(type).layers.front() == type.declaration);
  }
  CHECK(catalog.find("ComposedCurrentClampStimulusSeries", "")->is_a("Container"));
}

TEST_CASE("A refined field keeps what it does not restate") {
  const Catalog catalog({schema_of("x", R"({'groups': [
    {'data_type_def': 'Base', 'datasets': [{'name': 'data', 'quantity': '?', 'shape': [null, 3],
      'dtype': [{'name': 'a', 'dtype': 'int'}, {'name': 'b', 'dtype': 'float'}],
      'attributes': [{'name': 'unit', 'dtype': 'text'}, {'name': 'gain', 'default_value': NaN}]}]},
    {'neurodata_type_def': 'Derived', 'neurodata_type_inc': 'Base', 'datasets': [{'name': 'data',
      'dtype': [{'name': 'c', 'dtype': 'text'}, {'name': 'b', 'dtype': 'double'}],
      'attributes': [{'name': 'unit', 'value': 'volts'}]}]}]})")},
                        {});
  spec::Rules rules(catalog);
  const spec::Rule& derived = rules.of(*catalog.find("Derived", "x"));
  REQUIRE(derived.slots.size() == 1);
  CHECK(derived.slots[0].declaration->count.least == 1);
  const spec::Rule& data = rules.expand(*derived.slots[0].rule);
  CHECK(*data.values.shapes == std::vector<spec::Lengths>{{spec::any_length, 3}});
  const auto& members = data.values.dtype->members;
  REQUIRE(members.size() == 3);
  CHECK(members[0].word + " " + members[1].word + " " + members[2].word == "int double text");
  CHECK(data.attributes.at("unit").values.dtype->word == "text");
  CHECK(data.attributes.at("unit").values.value->texts.at(0) == "volts");
  CHECK_FALSE(data.attributes.at("gain").required);
}

TEST_CASE("Of two types of one name, a namespace sees the one that it depends on") {
  const std::string probe = "{'groups': [{'neurodata_type_def': 'Probe'}]}";
  const Catalog catalog({schema_of("a", probe), schema_of("b", probe), schema_of("c", "{}", "b")},
                        {});
  CHECK(catalog.find("Probe", "a")->declaration->space == "a");
  CHECK(catalog.find("Probe", "c")->declaration->space == "b");
}

TEST_CASE("A source that breaks the language is a flaw that names the place") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"{'groups': ", "s: it is not JSON"},
      {"[]", "not a JSON object"},
      {"{'groups': 3}", "\"groups\" must be a list of objects"},
      {"{'groups': [{'name': 3}]}", "\"name\" must be a name"},
      {"{'groups': [{}]}", "neither a name nor a type"},
      {"{'groups': [{'name': 'g', 'quantity': -1}]}", "g: \"quantity\" must be"},
      {"{'datasets': [{'name': 'd', 'dtype': 'real'}]}", "d: \"real\" is not a dtype"},
      {"{'datasets': [{'name': 'd', 'shape': [[1], 2]}]}", "d: \"shape\" must be"},
      {std::string(100'000, '['), "limit of 100 levels"},
      {"{'groups': [{'data_type_def': 'A', 'data_type_inc': 'B'}]}", "uses the type B"},
      {"{'groups': [{'data_type_def': 'A', 'data_type_inc': 'B'}], 'datasets': [{'data_type_def': "
       "'B'}]}",
       "derives the group A from the dataset B"},
      {"{'groups': [{'data_type_def': 'A', 'data_type_inc': 'B'}, {'data_type_def': 'B', "
       "'data_type_inc': 'A'}]}",
       "A that inherits from itself"}};
  for (const auto& [source, words] : cases) {
    const std::string flaws = flaws_of({schema_of("x", source)});
    INFO(flaws);
    CHECK(flaws.find(words) != std::string::npos);
  }
  CHECK(flaws_of({schema_of("a", "{}", "b"), schema_of("b", "{}", "a")}) ==
        "a depends on itself\nb depends on itself\n");
}

TEST_CASE("Types that double at each of 200 levels resolve one level at a time") {
  std::string types = "{'data_type_def': 'T200'}";
  for (int i = 0; i < 200; ++i) {
    types += fmt::format(
        ", {{'data_type_def': 'T{0}', 'groups': [{{'name': 'a', 'data_type_inc': "
        "'T{1}'}}, {{'name': 'b', 'data_type_inc': 'T{1}'}}]}}",
        i, i + 1);
  }
  const Catalog catalog({schema_of("x", "{'groups': [" + types + "]}")}, {});
  spec::Rules rules(catalog);
  int depth = 0;
  for (const auto* rule = &rules.of(*catalog.find("T0", "x")); !rule->slots.empty(); ++depth) {
    rule = &rules.expand(*rule->slots.at(1).rule);
  }
  CHECK(depth == 200);
}
