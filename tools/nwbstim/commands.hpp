#pragma once

#include "cli/command.hpp"

namespace tool {

void add_create(Parser& parser);
void add_annotate(Parser& parser);
void add_label(Parser& parser);
void add_infer(Parser& parser);
void add_show(Parser& parser);
void add_render(Parser& parser);
void add_validate(Parser& parser);
void add_table(Parser& parser);
void add_plot(Parser& parser);
void add_import(Parser& parser);
void add_strip(Parser& parser);
void add_types(Parser& parser);

}  // namespace tool
