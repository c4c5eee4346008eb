// Components, stimuli and arithmetic on them.
#include <nwbstim/algebra.hpp>
#include <nwbstim/family.hpp>

#include "bindings.hpp"

namespace nwbstim::python {
namespace {

using Operand = const Stimulus&;

void bind_component(nb::module_& module) {
  const nb::class_<Handle<Component>> handle(module, "ComponentHandle");
  module.def("make_component", make_component, WithoutGil());
  module.def("restore_component",
             [](Component::Draft draft) { return Component(std::move(draft)); });
  module.def("draft_of", [](const Component& component) { return component.draft(); });
  module.def("derived", [](const Component& component) { return component.derived(); });
  module.def("has_default", [](const Component& component, const std::string& parameter) {
    return component.has_default(parameter);
  });
  module.def("same_component", [](const Component& a, const Component& b) { return a == b; });
  module.def("component_json", [](const Component& component) { return to_json(component); });
}

void bind_stimulus(nb::module_& module) {
  const nb::class_<Handle<Stimulus>> handle(module, "StimulusHandle");
  module.def("make_stimulus", [](std::vector<Component> components, const std::string& unit) {
    return Stimulus(std::move(components), unit);
  });
  module.def("components_of", [](Operand a) { return a.components(); });
  module.def("component_named", [](Operand a, const std::string& name) { return a.at(name); });
  module.def("holding_level", holding_level);
  module.def("absolute_levels",
             [](Operand a, const std::string& name) { return absolute_levels(a.at(name), a); });
  module.def("unit_of", [](Operand a) { return a.unit(); });
  module.def("extent", [](Operand a) { return std::pair(a.begin_time(), a.end_time()); });
  module.def("for_series", [](Operand a, const std::string& unit, double rate) {
    return a.for_series(unit, rate);
  });
  module.def("same_stimulus", [](Operand a, Operand b) { return a == b; });
}

void bind_algebra(nb::module_& module) {
  module.def("add", [](Operand a, Operand b) { return a + b; });
  module.def("multiply", [](Operand a, Operand b) { return a * b; });
  module.def("add_level", [](Operand a, double level, const std::string& unit) {
    return a + Amplitude(level, unit);
  });
  module.def("scale", [](Operand a, double gain, const std::string& unit) {
    return a * Amplitude(gain, unit);
  });
  module.def("absolute", [](Operand a) { return abs(a); });
  module.def("shift", shift);
  module.def("concatenate", concatenate);
  module.def("as_component", as_component);
  module.def("same_waveform", same_waveform, WithoutGil());
}

}  // namespace

void bind_stimuli(nb::module_& module) {
  bind_component(module);
  bind_stimulus(module);
  bind_algebra(module);
}

}  // namespace nwbstim::python
