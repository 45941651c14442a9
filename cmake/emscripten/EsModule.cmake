# The C API as an ES module, bin/nninf.mjs and bin/nninf.wasm, for the npm package. The caller hands it
# `wasmBinary`, so the same build runs in a page, in a worker and under Node.

set(header ${PROJECT_SOURCE_DIR}/src/c_api/nninf.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
file(READ ${header} declarations)
string(REGEX MATCHALL "\nNNINF_API [^(]+" functions "${declarations}")
list(TRANSFORM functions REPLACE ".* " "_")
list(REMOVE_ITEM functions _nninf_report_html)
list(JOIN functions "," functions)

set(runtime_methods addFunction,removeFunction)
if(EMSCRIPTEN_VERSION VERSION_GREATER_EQUAL 4)
  string(APPEND runtime_methods ,HEAPU8)
endif()

add_executable(nninf_js)
target_link_libraries(nninf_js PRIVATE nninf_c_objects)
set_target_properties(nninf_js PROPERTIES OUTPUT_NAME nninf SUFFIX .mjs)
target_link_options(
  nninf_js
  PRIVATE
  --no-entry
  -Oz
  -sMODULARIZE
  -sEXPORT_ES6
  -sENVIRONMENT=web,worker
  -sFILESYSTEM=0
  -sDYNAMIC_EXECUTION=0
  -sALLOW_MEMORY_GROWTH
  -sALLOW_TABLE_GROWTH
  -sEXPORTED_FUNCTIONS=_malloc,_free,${functions}
  -sEXPORTED_RUNTIME_METHODS=${runtime_methods})
