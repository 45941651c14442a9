# How every target of this project is compiled, and where it is put.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
if(EMSCRIPTEN)
  set(CMAKE_POSITION_INDEPENDENT_CODE OFF)
endif()

# Without fused multiply-adds, every target rounds alike and a seed gives the same samples.
add_compile_options(-ffp-contract=off)
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers)

# Sets `out` to the files that match the patterns, less those written for the other target.
function(nninf_glob out)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${ARGN})
  if(EMSCRIPTEN)
    list(FILTER files EXCLUDE REGEX "_openblas\\.cpp$")
  else()
    list(FILTER files EXCLUDE REGEX "_eigen\\.cpp$")
  endif()
  set(${out} ${files} PARENT_SCOPE)
endfunction()
