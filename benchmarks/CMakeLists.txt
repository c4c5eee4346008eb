find_package(benchmark REQUIRED)

add_executable(benchmark_render render.cpp)
nwbstim_configure(benchmark_render)
# The plain fill that pulses are measured against must be vectorised too.
target_compile_options(benchmark_render PRIVATE -O3)
target_link_libraries(benchmark_render PRIVATE nwbstim::core benchmark::benchmark)

add_executable(tolerance_figure EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/tools/tolerance_figure.cpp)
nwbstim_configure(tolerance_figure)
target_link_libraries(tolerance_figure PRIVATE nwbstim_core fmt::fmt)
