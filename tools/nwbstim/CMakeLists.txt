add_executable(nwbstim_tool)
nwbstim_configure(nwbstim_tool)
nwbstim_add_folders(nwbstim_tool . cli)
# Parsing arguments takes no time, but optimising the parser does.
set_source_files_properties(cli/command.cpp PROPERTIES COMPILE_OPTIONS -O0)
target_include_directories(nwbstim_tool PRIVATE .)
target_link_libraries(nwbstim_tool PRIVATE nwbstim CLI11::CLI11 fmt::fmt)
set_target_properties(nwbstim_tool PROPERTIES OUTPUT_NAME nwbstim)
install(TARGETS nwbstim_tool)
