// A step of the build: embed_schemas FUNCTION OUTPUT.cpp NAMESPACE.yaml...
#include <fmt/format.h>

#include <fstream>

#include "formats/namespace_file.hpp"

int main(int argc, char** argv) try {
  std::string code = fmt::format(
      "#include \"model/embedded.hpp\"\n"
      "std::vector<nwbstim::Schema> nwbstim::embedded::{}() {{\n  return {{\n",
      argv[1]);
  for (int i = 3; i < argc; ++i) {
    for (const auto& schema : nwbstim::read_namespace_file(argv[i])) {
      code += fmt::format("{{\"{}\", \"{}\", R\"json({})json\", {{\n", schema.name, schema.version,
                          schema.namespace_json);
      for (const auto& source : schema.sources) {
        code += fmt::format("  {{\"{}\", R\"json({})json\"}},\n", source.name, source.json);
      }
      code += "}},\n";
    }
  }
  std::ofstream output(argv[2]);
  output << code << "  };\n}\n" << std::flush;
  return output ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
