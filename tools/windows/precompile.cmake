# Included in a library's own project, this precompiles PRECOMPILE_HEADERS for PRECOMPILE_TARGET.
# Reading <windows.h> for each of hundreds of small files would else take most of the build's time.
cmake_language(DEFER CALL target_precompile_headers ${PRECOMPILE_TARGET} PRIVATE ${PRECOMPILE_HEADERS})
cmake_language(DEFER CALL target_compile_definitions ${PRECOMPILE_TARGET} PRIVATE WIN32_LEAN_AND_MEAN= NOGDI=)
