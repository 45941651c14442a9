# WebAssembly through Emscripten. A current emsdk is used as it is. Debian 12's Emscripten 3.1.6 comes with
# clang 14, which has no modules, so it is made to drive clang 19.

find_program(NNINF_EM_CONFIG em-config REQUIRED)
execute_process(COMMAND ${NNINF_EM_CONFIG} EMSCRIPTEN_ROOT OUTPUT_VARIABLE emscripten_root
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
file(READ ${emscripten_root}/emscripten-version.txt emscripten_version)
string(REGEX MATCH "[0-9.]+" emscripten_version "${emscripten_version}")

# Native exceptions and SIMD: Node 18 and every current browser have both.
set(CMAKE_CXX_FLAGS_INIT "-fwasm-exceptions -msimd128")
# Newer releases give 64 KB of stack by default, which Eigen alone can use up.
set(CMAKE_EXE_LINKER_FLAGS_INIT -sTOTAL_STACK=5MB)

if(emscripten_version VERSION_EQUAL 3.1.6)
  set(shims ${CMAKE_CURRENT_LIST_DIR}/../cmake/emscripten)
  cmake_path(NORMAL_PATH shims)
  set(CMAKE_C_COMPILER ${shims}/emcc)
  set(CMAKE_CXX_COMPILER ${shims}/em++)
  set(CMAKE_CXX_COMPILER_CLANG_SCAN_DEPS ${shims}/scan-deps CACHE FILEPATH "")
  set(NNINF_WASM_MAIN_SOURCE ${shims}/main.c)
  string(APPEND CMAKE_CXX_FLAGS_INIT " -Wno-version-check -I\"${shims}/include\"")
endif()

find_program(NNINF_NODE NAMES node nodejs REQUIRED)
set(CMAKE_CROSSCOMPILING_EMULATOR ${NNINF_NODE})

include(${emscripten_root}/cmake/Modules/Platform/Emscripten.cmake)
