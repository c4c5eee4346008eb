// Plain structs become dataclasses whose fields have the same names.
#include "bindings.hpp"

namespace nwbstim::python {
namespace {

/// Collects the fields of a struct as keyword arguments.
struct Keywords {
  nb::dict entries;
  template <class T>
  void operator()(const char* name, const T& value) {
    entries[name] = nb::cast(value);
  }
  [[nodiscard]] nb::object make(const char* module, const char* name) const {
    return python_name(module, name)(**entries);
  }
};

/// Fills the fields of a struct from the attributes of an object.
struct Attributes {
  nb::handle object;
  template <class T>
  void operator()(const char* name, T& value) const {
    value = nb::cast<T>(object.attr(name));
  }
};

}  // namespace

#define F(member) visit(#member, record.member)

#define NWBSTIM_TO_PYTHON(Type, module, name, ...) \
  template <>                                      \
  nb::object to_python(const Type& record) {       \
    Keywords visit;                                \
    __VA_ARGS__;                                   \
    return visit.make(module, name);               \
  }

#define NWBSTIM_BOTH_WAYS(Type, module, name, ...)   \
  NWBSTIM_TO_PYTHON(Type, module, name, __VA_ARGS__) \
  template <>                                        \
  Type from_python(nb::handle object) {              \
    Type record;                                     \
    const Attributes visit{object};                  \
    __VA_ARGS__;                                     \
    return record;                                   \
  }

NWBSTIM_BOTH_WAYS(Component::Draft, "component", "Draft", F(type), F(name), F(description),
                  F(start_time), F(parameters), F(components), F(unit), F(role))
NWBSTIM_BOTH_WAYS(Field, "schema", "Field", F(name), F(kind), F(unit), F(doc), F(is_dataset),
                  F(may_be_omitted), F(default_value), F(replaces))
NWBSTIM_BOTH_WAYS(Schema::Source, "schema", "SchemaSource", F(name), F(json))
NWBSTIM_BOTH_WAYS(Schema, "schema", "Schema", F(name), F(version), F(namespace_json), F(sources))
NWBSTIM_BOTH_WAYS(Fit::Departure, "traces", "Departure", F(first_sample), F(end_sample), F(time),
                  F(described), F(recorded))
NWBSTIM_BOTH_WAYS(Fit, "traces", "Fit", F(verdict), F(rms), F(max), F(departure),
                  F(sampled_fraction), F(gain), F(offset), F(delay))
NWBSTIM_BOTH_WAYS(Finding, "records", "Finding", F(severity), F(code), F(path), F(attribute),
                  F(message))
NWBSTIM_BOTH_WAYS(SeriesFit, "records", "SeriesFit", F(path), F(unit), F(fit), F(first_sample),
                  F(n_samples), F(is_range), F(column))
NWBSTIM_BOTH_WAYS(ValidationReport, "records", "ValidationReport", F(file), F(status),
                  F(namespaces), F(findings), F(series))
NWBSTIM_BOTH_WAYS(Sweep, "protocol", "Sweep", F(name), F(description), F(kind), F(stimulus),
                  F(rate), F(duration), F(series), F(starting_time), F(site), F(wavelength),
                  F(channel), F(electrode), F(simultaneous))
NWBSTIM_BOTH_WAYS(VisualProtocol, "visual", "VisualProtocol", F(path), F(name), F(description),
                  F(display), F(starting_time), F(stimuli), F(source_metadata))
NWBSTIM_BOTH_WAYS(Protocol, "protocol", "Protocol", F(sweeps), F(visual), F(metadata), F(doubt))

// Python has one class for a series and what was found out about it.
#define S(member) visit(#member, record.series.member)
NWBSTIM_BOTH_WAYS(SeriesReport, "stored_series", "Series", S(path), S(name), S(nwb_type), S(kind),
                  S(stimulus_description), S(unit), S(rate), S(n_samples), S(duration),
                  S(starting_time), S(sweep_number), S(site), S(wavelength), S(stimulus), S(origin),
                  S(error), S(notes), S(first_sample), S(is_range), S(column), S(is_linked),
                  S(electrode), F(fit), F(sampled_fraction))
#undef S

NWBSTIM_TO_PYTHON(Edited, "records", "Edited", F(series),
                  visit("skipped", as_reports(record.skipped)), F(notes))
NWBSTIM_TO_PYTHON(Inference, "records", "Inference", F(stimulus), F(fit), F(sampled_fraction))
NWBSTIM_TO_PYTHON(Pulse, "waveform", "Pulse", F(time), F(duration), F(amplitude))
NWBSTIM_TO_PYTHON(Table, "records", "Table", F(columns), F(rows), F(errors), F(unreadable_files),
                  F(passed_over), F(notes), F(where_notes))
NWBSTIM_TO_PYTHON(Unit, "schema", "Unit", F(name), F(power), F(factor))
NWBSTIM_TO_PYTHON(Breakpoints, "waveform", "Breakpoints", visit("times", to_array(record.times())),
                  visit("values", to_array(record.values())),
                  visit("interpolation", record.interpolation()), visit("unit", record.unit()))
#undef F

}  // namespace nwbstim::python
