# A Catch2 program `<folder>_test` for each folder of tests/. The target `tests` builds all that CTest runs.

add_custom_target(tests)

nninf_glob(support_units tests/support/*.cpp)
add_library(nninf_test_support STATIC EXCLUDE_FROM_ALL ${support_units})
target_include_directories(nninf_test_support PUBLIC tests tests/support)
target_link_libraries(nninf_test_support PUBLIC nninf_internal)
target_compile_definitions(
  nninf_test_support PUBLIC NNINF_SOURCE_DIR="${PROJECT_SOURCE_DIR}" CATCH_CONFIG_FAST_COMPILE
                            $<$<BOOL:${EMSCRIPTEN}>:CATCH_CONFIG_NO_POSIX_SIGNALS>)
set_source_files_properties(tests/support/main.cpp PROPERTIES COMPILE_OPTIONS -O0 CXX_SCAN_FOR_MODULES OFF)

file(GLOB test_units CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/tests tests/*/*_test.cpp)
list(TRANSFORM test_units REPLACE "/.*" "" OUTPUT_VARIABLE test_folders)
list(REMOVE_DUPLICATES test_folders)
if(EMSCRIPTEN)
  list(REMOVE_ITEM test_folders cli study_file)
endif()

foreach(folder IN LISTS test_folders)
  nninf_glob(units tests/${folder}/*.cpp)
  add_executable(${folder}_test EXCLUDE_FROM_ALL ${units})
  target_link_libraries(${folder}_test PRIVATE nninf_test_support)
  add_dependencies(tests ${folder}_test)
  add_test(NAME ${folder} COMMAND ${folder}_test)
endforeach()

if(TARGET c_api_test)
  target_link_libraries(c_api_test PRIVATE nninf_c_objects)
endif()
if(TARGET cli_test)
  add_dependencies(cli_test nninf_cli)
  target_compile_definitions(cli_test PRIVATE NNINF_COMMAND="$<TARGET_FILE:nninf_cli>")
endif()

foreach(example IN LISTS nninf_examples)
  add_dependencies(tests ${example})
  add_test(NAME ${example} COMMAND ${example})
endforeach()
