# The C API as an ES module, bin/nninf.mjs and bin/nninf.wasm, for the npm package. The caller instantiates
# the binary, so the same build runs in a page, in a worker and under Node.

# The header declares the public functions, and these units define those that only the packages and the demo use.
set(functions "")
foreach(file nninf.h fork_wasm.cpp overview_wasm.cpp worksheet_wasm.cpp)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/c_api/${file})
  file(READ ${PROJECT_SOURCE_DIR}/src/c_api/${file} text)
  string(REGEX MATCHALL "\n(NNINF_API |nninf_error\\* )[^(]+" declared "${text}")
  list(APPEND functions ${declared})
endforeach()
list(TRANSFORM functions REPLACE ".* " "_")
list(FILTER functions EXCLUDE REGEX "^_nninf_report_")

set(runtime_methods addFunction,removeFunction)
if(EMSCRIPTEN_VERSION VERSION_GREATER_EQUAL 4)
  string(APPEND runtime_methods ,HEAPU8)
endif()

function(nninf_es_module target name functions)
  list(JOIN functions "," functions)
  add_executable(${target})
  target_link_libraries(${target} PRIVATE nninf_c_objects)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} SUFFIX .mjs)
  target_link_options(
    ${target}
    PRIVATE
    --no-entry
    -Oz
    -sMODULARIZE
    -sEXPORT_ES6
    -sENVIRONMENT=web,worker
    -sFILESYSTEM=0
    -lexports.js # with it the exports keep their names, so one script runs either binary
    -sDYNAMIC_EXECUTION=0
    -sALLOW_MEMORY_GROWTH
    -sALLOW_TABLE_GROWTH
    -sEXPORTED_FUNCTIONS=_malloc,_free,${functions}
    -sEXPORTED_RUNTIME_METHODS=${runtime_methods})
endfunction()

nninf_es_module(nninf_js nninf "${functions}")
# Without tables it is a fifth smaller, for the demo's first view.
list(FILTER functions EXCLUDE REGEX "csv|table|draft|overview|worksheet")
nninf_es_module(nninf_search_js nninf-search "${functions}")
# The report is loaded when it is asked for.
list(FILTER functions INCLUDE REGEX "^_nninf_(load|keep_pending|destroy|free|error_[a-z]+)$")
nninf_es_module(nninf_report_js nninf-report "${functions};_nninf_report_with_places")
add_dependencies(nninf_js nninf_search_js nninf_report_js)
