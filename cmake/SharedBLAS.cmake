# A shared OpenBLAS, as the target nninf_openblas: the system's, or that of NNINF_SCIPY_OPENBLAS.

set(nninf_blas_targets nninf_openblas)
add_library(nninf_openblas INTERFACE)
target_compile_definitions(nninf PRIVATE NNINF_SHARED_BLAS)

if(NOT NNINF_SCIPY_OPENBLAS)
  set(BLA_VENDOR OpenBLAS)
  find_package(LAPACK)
  if(NOT LAPACK_FOUND)
    message(FATAL_ERROR "nninf needs OpenBLAS with LAPACK. On Debian or Ubuntu: apt install libopenblas-dev")
  endif()
  target_link_libraries(nninf_openblas INTERFACE ${LAPACK_LIBRARIES})
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # if it lies outside the system's folders
  return()
endif()

file(GLOB nninf_shipped_libraries ${NNINF_SCIPY_OPENBLAS}/lib/*.dll ${NNINF_SCIPY_OPENBLAS}/lib/*.so*
     ${NNINF_SCIPY_OPENBLAS}/lib/*.dylib)
if(NOT nninf_shipped_libraries MATCHES "([^/;]*scipy_openblas\\.[^/;]*)(;|$)")
  message(FATAL_ERROR "NNINF_SCIPY_OPENBLAS is ${NNINF_SCIPY_OPENBLAS}, but its folder lib must hold the library")
endif()
# Beside the programs, where Windows looks, or beside the library.
if(WIN32)
  set(beside ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
else()
  set(beside ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
endif()
file(COPY ${nninf_shipped_libraries} DESTINATION ${beside})
target_link_libraries(nninf_openblas INTERFACE $<BUILD_INTERFACE:${beside}/${CMAKE_MATCH_1}>)
if(APPLE)
  set(CMAKE_INSTALL_RPATH @loader_path @loader_path/../lib)
else()
  set(CMAKE_INSTALL_RPATH $ORIGIN $ORIGIN/../lib)
endif()

# Its names have a prefix, so that they meet no other OpenBLAS in the process.
set(renamed NNINF_OWN_BLAS)
foreach(name cblas_dgemm cblas_dsyrk cblas_dtrsm dgesdd_ dpotrf_ dpotri_ openblas_get_parallel openblas_set_num_threads)
  list(APPEND renamed ${name}=scipy_${name})
endforeach()
set_source_files_properties(src/tensor_autodiff/linalg_openblas.cpp PROPERTIES COMPILE_DEFINITIONS "${renamed}")
