// Components, series and the validator's reports as JSON. Programs rely on these keys.
#include "report/json.hpp"

#include <nwbstim/protocol.hpp>
#include <nwbstim/report.hpp>
#include <nwbstim/validate.hpp>

#include "support/strings.hpp"

namespace nwbstim {
namespace {

template <class T>
JsonValue null_unless(bool is_given, const T& value) {
  return is_given ? JsonValue(value) : JsonValue();
}

JsonValue component_json(const Component& component) {
  JsonValue json{{"type", component.type().name},
                 {"name", component.name()},
                 {"description", component.description()},
                 {"start_time", component.start_time()}};
  if (!component.role().empty()) {
    json["role"] = component.role();
  }
  for (const auto& [name, value] : component.parameters()) {
    json[name] = json_of(value);
  }
  if (!component.components().empty()) {
    json["components"] = json_array(component.components(), component_json);
  }
  return json;
}

JsonValue fit_json(const Fit& fit) {
  JsonValue json{{"verdict", to_string(fit.verdict)}, {"rms", fit.rms}, {"max", fit.max}};
  if (fit.verdict == Verdict::within_noise) {
    json["gain"] = fit.gain;
    json["offset"] = fit.offset;
    json["delay"] = fit.delay;
  }
  if (fit.sampled_fraction > 0) {
    json["sampled_fraction"] = fit.sampled_fraction;
  }
  if (const auto& at = fit.departure) {
    json["departure"] = {{"first_sample", at->first_sample},
                         {"end_sample", at->end_sample},
                         {"time", at->time},
                         {"described", at->described},
                         {"recorded", at->recorded}};
  }
  return json;
}

JsonValue series_json(const SeriesReport& report) {
  const Series& series = report.series;
  const std::string_view origin = series.origin == Origin::inferred ? "inferred" : "protocol";
  JsonValue json{{"path", series.path},
                 {"name", series.name},
                 {"unit", series.unit},
                 {"rate", null_unless(series.rate > 0, series.rate)},
                 {"first_sample", series.first_sample},
                 {"n_samples", series.n_samples},
                 {"sweep_number",
                  null_unless(series.sweep_number.has_value(), series.sweep_number.value_or(0))},
                 {"starting_time", series.starting_time},
                 {"origin", null_unless(series.stimulus.has_value(), origin)},
                 {"electrode", series.electrode},
                 {"protocol_name", series.stimulus_description}};
  if (series.column) {
    json["column"] = *series.column;
  }
  if (!series.error.empty()) {
    json["error"] = series.error;
  }
  json["components"] =
      json_array(series.stimulus.value_or(Stimulus()).components(), component_json);
  if (report.fit) {
    json["fit"] = fit_json(*report.fit);
  }
  if (report.sampled_fraction > 0) {
    json["sampled_fraction"] = report.sampled_fraction;
  }
  return json;
}

JsonValue visual_json(const VisualProtocol& visual) {
  return {{"path", visual.path},
          {"name", visual.name},
          {"description", visual.description},
          {"display", visual.display},
          {"starting_time", double{visual.starting_time}},
          {"source_metadata", visual.source_metadata},
          {"components", json_array(visual.stimuli.components(), component_json)}};
}

JsonValue finding_json(const Finding& finding) {
  return {{"severity", to_string(finding.severity)},
          {"code", finding.code},
          {"path", finding.path},
          {"attribute", null_unless(!finding.attribute.empty(), finding.attribute)},
          {"message", finding.message}};
}

JsonValue series_fit_json(const SeriesFit& series) {
  JsonValue json{{"path", series.path},
                 {"unit", series.unit},
                 {"first_sample", series.first_sample},
                 {"n_samples", series.n_samples}};
  if (series.column) {
    json["column"] = *series.column;
  }
  json["fit"] = fit_json(series.fit);
  return json;
}

}  // namespace

JsonValue json_of(const Value& value) {
  return std::visit([](const auto& held) { return JsonValue(held); }, value);
}

std::string readable_json(const Value& value) {
  const auto* array = std::get_if<std::vector<double>>(&value);
  const auto number = [](double one) { return json_text(one); };
  return array != nullptr ? bracketed(*array, ", ", number) : json_text(json_of(value));
}

std::string to_json(const Component& component) { return json_text(component_json(component)); }

std::string to_json(const std::vector<SeriesReport>& reports,
                    const std::vector<VisualProtocol>& visual) {
  JsonValue json;
  json["series"] = json_array(reports, series_json);
  if (!visual.empty()) {
    json["visual_protocols"] = json_array(visual, visual_json);
  }
  return json_text(json, 1) + "\n";
}

std::string to_json(const ValidationReport& report) {
  return json_text({{"file", report.file},
                    {"status", to_string(report.status)},
                    {"errors", report.count(Severity::error)},
                    {"warnings", report.count(Severity::warning)},
                    {"namespaces", report.namespaces},
                    {"findings", json_array(report.findings, finding_json)},
                    {"series", json_array(report.series, series_fit_json)}});
}

}  // namespace nwbstim
