# A Catch2 program `<folder>_test` for each folder of tests/. The target `tests` builds all that CTest runs.

add_custom_target(tests)

nninf_glob(support_units tests/support/*.cpp)
add_library(nninf_test_support STATIC EXCLUDE_FROM_ALL ${support_units})
target_include_directories(nninf_test_support PUBLIC tests tests/support)
target_link_libraries(nninf_test_support PUBLIC nninf_internal)
target_compile_definitions(
  nninf_test_support PUBLIC NNINF_SOURCE_DIR="${PROJECT_SOURCE_DIR}" CATCH_CONFIG_FAST_COMPILE
                            $<$<BOOL:${EMSCRIPTEN}>:CATCH_CONFIG_NO_POSIX_SIGNALS>)
if(TARGET Catch2::Catch2WithMain)
  target_include_directories(nninf_test_support PUBLIC tests/support/catch2_3)
  target_link_libraries(nninf_test_support PUBLIC Catch2::Catch2WithMain)
endif()
# Optimising the tests themselves would take far longer than running them.
target_compile_options(nninf_test_support PUBLIC -O0)

# What a program needs to run from a shell on this target.
add_library(nninf_runnable INTERFACE)
target_link_libraries(nninf_test_support PUBLIC nninf_runnable)
if(EMSCRIPTEN)
  # Node cannot fetch a .wasm file beside the script, so it is embedded.
  target_link_options(nninf_runnable INTERFACE -O0 -sSINGLE_FILE -sEXIT_RUNTIME -sALLOW_MEMORY_GROWTH
                      -sWASM_BIGINT -sASSERTIONS=0)
  target_sources(nninf_runnable INTERFACE ${NNINF_WASM_MAIN_SOURCE})
  # The scripts are CommonJS, whatever the package.json of a folder above says.
  file(WRITE ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/package.json [[{"type": "commonjs"}]])
endif()

# A program passes only if it says that tests ran and passed: exiting with 0 is not enough.
set(nninf_run_suite ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_LIST_DIR}/RunSuite.cmake -- ${CMAKE_CROSSCOMPILING_EMULATOR})

file(GLOB test_units CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/tests tests/*/*_test.cpp)
list(TRANSFORM test_units REPLACE "/.*" "" OUTPUT_VARIABLE test_folders)
list(REMOVE_DUPLICATES test_folders)
if(EMSCRIPTEN)
  list(REMOVE_ITEM test_folders concurrency locale openblas platform report study_file wrapper)
elseif(NOT TARGET nninf_openblas_hooks)
  list(REMOVE_ITEM test_folders openblas) # which is about the private copy
endif()
if(CMAKE_CROSSCOMPILING OR NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  list(REMOVE_ITEM test_folders locale) # which compiles one with glibc's localedef
endif()

foreach(folder IN LISTS test_folders)
  nninf_glob(units tests/${folder}/*.cpp)
  if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
    list(FILTER units EXCLUDE REGEX "study_file/(fault|sharing)") # they need /proc and the linker's --wrap
  endif()
  nninf_join(units IF ${NNINF_JOIN_TESTS})
  if(folder STREQUAL concurrency AND CMAKE_CXX_FLAGS MATCHES "libc\\+\\+")
    # Beside an import, libc++ 19's stop_source lacks a symbol unless it is inlined.
    set_source_files_properties(${units} PROPERTIES COMPILE_OPTIONS -O1)
  endif()
  add_executable(${folder}_test EXCLUDE_FROM_ALL ${units})
  target_link_libraries(${folder}_test PRIVATE nninf_test_support)
  add_dependencies(tests ${folder}_test)
  add_test(NAME ${folder} COMMAND ${nninf_run_suite} $<TARGET_FILE:${folder}_test>)
endforeach()

# The runner itself must pass a passing suite, and fail one that fails or runs nothing.
add_executable(harness EXCLUDE_FROM_ALL tests/harness/outcomes.cpp)
target_link_libraries(harness PRIVATE nninf_test_support)
add_dependencies(tests harness)
foreach(outcome passing failing absent)
  add_test(NAME harness_${outcome} COMMAND ${nninf_run_suite} $<TARGET_FILE:harness> ${outcome})
endforeach()
set_tests_properties(harness_failing harness_absent PROPERTIES WILL_FAIL ON)

add_executable(parity EXCLUDE_FROM_ALL tests/parity/main.cpp)
target_link_libraries(parity PRIVATE nninf_internal nninf_runnable)

if(TARGET wrapper_test)
  target_link_libraries(wrapper_test PRIVATE nninf_c)
endif()

if(TARGET c_api_test)
  target_link_libraries(c_api_test PRIVATE nninf_c_objects)
endif()
if(TARGET study_file_test AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  # See tests/study_file/faulty_disk.hpp.
  target_link_options(study_file_test PRIVATE LINKER:--wrap=pwrite,--wrap=ftruncate,--wrap=fsync)
endif()

foreach(example IN LISTS nninf_examples)
  add_dependencies(tests ${example})
  add_test(NAME ${example} COMMAND ${example})
endforeach()

# The examples of the last release, which pytest runs. The C one sees that release's header, not today's.
if(NOT CMAKE_CROSSCOMPILING)
  nninf_add_programs(released_programs released tests/released/programs/*.cpp tests/released/programs/*.c)
  target_include_directories(released_ask_tell BEFORE PRIVATE tests/released/programs)
  target_compile_options(released_examples PRIVATE -O0)
  add_custom_target(released DEPENDS ${released_programs})
endif()
