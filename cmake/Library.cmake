# The C++ library (nninf::nninf) and the C API over it (nninf::c).

nninf_glob(interface_units modules/*.cppm)
nninf_glob(implementation_units src/*.cpp)
nninf_glob(c_api_units src/c_api/*.cpp)
list(FILTER implementation_units EXCLUDE REGEX "/src/(c_api|cli)/[^/]*$")
if(EMSCRIPTEN)
  list(FILTER implementation_units EXCLUDE REGEX "/src/platform/(programs|process_tree|signals|streams)[a-z_]*\\.cpp$")
  # These only read and check input, so they stay apart from their folders' arithmetic, to be built for size.
  set(readers "/src/(space/(space_file|definition|descriptor[a-z_]*|[a-z_]*rules)|surrogate/(layer_list|safetensors|user_network))\\.cpp$")
  set(reading_units ${implementation_units})
  list(FILTER reading_units INCLUDE REGEX ${readers})
  list(FILTER implementation_units EXCLUDE REGEX ${readers})
  if(nninf_fmt_units)
    set(nninf_fmt_units ${CMAKE_CURRENT_LIST_DIR}/emscripten/fmt_without_locale.cpp)
  endif()
endif()
nninf_join(implementation_units)
nninf_join(c_api_units)

add_library(nninf STATIC ${implementation_units} ${reading_units} ${nninf_fmt_units})
add_library(nninf::nninf ALIAS nninf)
target_sources(nninf PUBLIC FILE_SET CXX_MODULES BASE_DIRS modules FILES ${interface_units})
target_compile_features(nninf PUBLIC cxx_std_20)
target_compile_options(nninf PUBLIC ${nninf_language_options})
if(NOT EMSCRIPTEN)
  # A module and its importers must agree on this flag, so all get it.
  target_compile_options(nninf PUBLIC -pthread)
  target_link_options(nninf PUBLIC -pthread)
endif()
target_compile_definitions(nninf PRIVATE NNINF_VERSION="${PROJECT_VERSION}")
target_link_libraries(nninf PRIVATE $<BUILD_LOCAL_INTERFACE:nninf_headers>)
# Not libnninf.a, which `-lnninf` could take for the C API.
set_target_properties(nninf PROPERTIES OUTPUT_NAME nninf_modules)
if(NOT EMSCRIPTEN)
  if(NNINF_SHARED_BLAS OR NNINF_SCIPY_OPENBLAS)
    include(${CMAKE_CURRENT_LIST_DIR}/SharedBLAS.cmake)
  else()
    include(${CMAKE_CURRENT_LIST_DIR}/PrivateBLAS.cmake)
  endif()
  target_compile_definitions(nninf PRIVATE HAVE_CBLAS=1)
  target_link_libraries(nninf PRIVATE nninf_openblas)
else()
  # A page downloads all of the library, so it is built for size: less so the models, and not the tensors or the
  # criteria, which that slows. Emscripten 3.1.6 turns inlining off at -Os and -Oz, which would triple a trial's time.
  set(small_units ${implementation_units} ${c_api_units} ${reading_units} ${nninf_fmt_units})
  list(FILTER small_units EXCLUDE REGEX "src[/_](acquisition|tensor_autodiff)[/_][^/]*$")
  set(model_units ${implementation_units})
  list(FILTER model_units INCLUDE REGEX "src[/_](hessian_lowrank|space|surrogate)[/_][^/]*$")
  set_source_files_properties(${small_units} PROPERTIES COMPILE_OPTIONS "-Oz;-finline-functions")
  set_source_files_properties(${model_units} PROPERTIES COMPILE_OPTIONS "-Os;-finline-functions")
  target_compile_options(nninf PUBLIC -fno-rtti) # public, since a module and its importers must agree
endif()

if(CMAKE_CXX_FLAGS MATCHES "-fsanitize" AND CMAKE_BUILD_TYPE STREQUAL "Debug")
  # Without inlining, the sanitized tests spend minutes calling accessors. The rest is quicker left unoptimised.
  set(hot_units ${implementation_units} ${interface_units})
  list(FILTER hot_units INCLUDE REGEX
       "(src|modules)[/_](acquisition|hessian_lowrank|influence|surrogate|tensor_autodiff|text)[/_][^/]*$")
  # A loop that asks to be vectorised cannot be, with the sanitizers' checks in it.
  set_source_files_properties(${hot_units} PROPERTIES COMPILE_OPTIONS "-O1;-Wno-pass-failed")
endif()

# What this project's own programs link: the library, and the third-party headers.
add_library(nninf_internal INTERFACE)
target_link_libraries(nninf_internal INTERFACE nninf nninf_headers)
target_compile_definitions(nninf_internal INTERFACE NNINF_VERSION="${PROJECT_VERSION}")
if(WIN32)
  target_link_options(nninf_internal INTERFACE -static)
elseif(NNINF_PORTABLE AND NOT APPLE)
  include(CheckCXXSymbolExists)
  check_cxx_symbol_exists(__GLIBC__ cstdlib has_glibc)
  check_cxx_symbol_exists(__GLIBCXX__ cstdlib has_libstdcxx)
  if(has_glibc AND has_libstdcxx AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|aarch64)$")
    target_link_options(nninf_internal INTERFACE LINKER:--wrap=hypot
                        LINKER:--wrap=_ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE)
    target_sources(nninf PRIVATE ${CMAKE_CURRENT_LIST_DIR}/older_symbols.c)
  endif()
endif()

if(NOT c_api_units)
  return()
endif()

add_library(nninf_c_objects OBJECT ${c_api_units})
target_include_directories(nninf_c_objects PUBLIC src/c_api)
target_compile_definitions(nninf_c_objects PRIVATE NNINF_BUILDING)
target_link_libraries(nninf_c_objects PUBLIC nninf_internal)

if(EMSCRIPTEN)
  include(${CMAKE_CURRENT_LIST_DIR}/emscripten/EsModule.cmake)
else()
  add_library(nninf_c SHARED)
  add_library(nninf::c ALIAS nninf_c)
  target_include_directories(nninf_c INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src/c_api>
                                               $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/wrapper>
                                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(nninf_c PRIVATE nninf_c_objects)
  if(WIN32)
    # The names that MSVC expects. It can link the import library too.
    set_target_properties(nninf_c PROPERTIES PREFIX "" IMPORT_PREFIX "" IMPORT_SUFFIX .lib)
  elseif(APPLE)
    target_link_options(nninf_c PRIVATE LINKER:-exported_symbol,_nninf_* LINKER:-dead_strip)
  else()
    target_link_options(nninf_c PRIVATE LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map
                        LINKER:--gc-sections LINKER:--as-needed)
    if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
      target_link_options(nninf_c PRIVATE LINKER:--no-undefined)
    endif()
  endif()
  set_target_properties(nninf_c PROPERTIES OUTPUT_NAME nninf EXPORT_NAME c SOVERSION ${PROJECT_VERSION_MAJOR})
endif()
