#include <nwbstim/error.hpp>
#include <nwbstim/validate.hpp>

#include "model/embedded.hpp"
#include "nwb/contents.hpp"
#include "nwb/spec_cache.hpp"
#include "validate/components.hpp"
#include "validate/link_cycles.hpp"
#include "validate/series.hpp"
#include "validate/structure.hpp"

namespace nwbstim {
namespace {

std::vector<Schema> cached_or_none(const h5::Object& root, Findings& findings) {
  try {
    std::vector<Schema> cached = read_cached_schemas(root);
    if (cached.empty()) {
      findings.warn("no-cached-spec", {"/"},
                    "the file caches no specifications, so it is checked against the NWB core of "
                    "this nwbstim; export it with a current writer to cache them");
    }
    return cached;
  } catch (const InputError& error) {
    findings.error("invalid-spec", {"/specifications"},
                   cause_of(error.what(), "/specifications") + "; cache sound ones in their place");
    return {};
  }
}

void report_flaws(const spec::Catalog& catalog, Findings& findings) {
  for (const auto& [kind, space, message] : catalog.flaws()) {
    const bool is_invalid = kind == spec::Catalog::Flaw::Kind::invalid;
    findings.add(is_invalid ? Severity::error : Severity::warning,
                 is_invalid ? "invalid-spec" : "missing-dependency", {"/specifications/" + space},
                 "this namespace " + message +
                     (is_invalid ? "; cache a sound copy in its place" : "; cache what it needs"),
                 message);
  }
}

ValidationReport check_file(const std::filesystem::path& path, const ValidationOptions& options) {
  const h5::File file(path, h5::File::Mode::read);
  const h5::Address root = file.root().address();
  file.prefetch({&root, 1}, h5::Reach::metadata);
  require_nwb2(file.root());
  ValidationReport report{.file = path.string()};
  Findings findings;

  const spec::Catalog catalog(cached_or_none(file.root(), findings), embedded::core_schemas());
  report_flaws(catalog, findings);
  for (const spec::Namespace& space : catalog.namespaces()) {
    report.namespaces.push_back(space.name + " " + space.version);
  }

  const Outline outline(file.root(), catalog, findings);
  report_link_cycles(outline, findings);
  check_structure(outline, catalog, findings);
  check_series(outline, findings);
  report.series = check_components(path, file, options.types, outline, findings);
  file.require_intact();

  report.findings = std::move(findings).sorted();
  if (options.strict ? !report.findings.empty() : report.count(Severity::error) > 0) {
    report.status = ValidationReport::Status::invalid;
  }
  return report;
}

}  // namespace

ValidationReport validate(const std::filesystem::path& path, const ValidationOptions& options) {
  try {
    return check_file(path, options);
  } catch (const InputError& error) {
    return ValidationReport::unreadable(path, error.what());
  }
}

}  // namespace nwbstim
