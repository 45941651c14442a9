# The command line, and the programs that have one source file each.

# Makes a program `<prefix>_<file name>` of each file that matches, and sets `out` to their targets.
# They are built on request, one by one or all as the target `<prefix>s`.
function(nninf_add_programs out prefix)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  set(targets "")
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(${prefix}_${name} EXCLUDE_FROM_ALL ${source})
    if(source MATCHES "\\.c$")
      target_link_libraries(${prefix}_${name} PRIVATE nninf_c m)
      set_target_properties(${prefix}_${name} PROPERTIES LINKER_LANGUAGE CXX)
    else()
      target_link_libraries(${prefix}_${name} PRIVATE nninf_internal)
    endif()
    list(APPEND targets ${prefix}_${name})
  endforeach()
  add_custom_target(${prefix}s DEPENDS ${targets})
  set(${out} ${targets} PARENT_SCOPE)
endfunction()

if(EMSCRIPTEN)
  return()
endif()

nninf_glob(cli_units src/cli/*.cpp)
nninf_glob(cli_interface_units src/cli/*.cppm)
if(NNINF_BUILD_CLI AND cli_units)
  add_executable(nninf_cli ${cli_units})
  target_sources(nninf_cli PRIVATE FILE_SET CXX_MODULES BASE_DIRS src/cli FILES ${cli_interface_units})
  target_link_libraries(nninf_cli PRIVATE nninf_internal)
  # It only parses the flags, and optimising CLI11 would take longer than any other unit.
  set_source_files_properties(src/cli/main.cpp PROPERTIES COMPILE_OPTIONS -O0)
  set_target_properties(nninf_cli PROPERTIES OUTPUT_NAME nninf)
endif()

if(NNINF_BUILD_TESTS)
  nninf_add_programs(nninf_examples example examples/*.cpp examples/*.c)
  nninf_add_programs(nninf_benchmarks benchmark bench/*.cpp)
  foreach(routine cblas_dgemm cblas_dsyrk cblas_dtrsm dpotrf_ dpotri_)
    target_link_options(benchmark_blas_share PRIVATE LINKER:--wrap=${routine})
  endforeach()

  # The fuzzers, compiled but not linked, for clang-tidy.
  nninf_glob(fuzz_units fuzz/*.cpp)
  if(fuzz_units)
    add_library(fuzz_objects OBJECT EXCLUDE_FROM_ALL ${fuzz_units})
    target_link_libraries(fuzz_objects PRIVATE nninf_internal)
  endif()
endif()

if(NNINF_BUILD_FUZZERS)
  nninf_add_programs(nninf_fuzzers fuzzer fuzz/*.cpp)
  foreach(fuzzer IN LISTS nninf_fuzzers)
    target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()
