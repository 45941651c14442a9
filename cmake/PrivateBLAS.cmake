# A private, single-threaded OpenBLAS, as the target nninf_openblas.
#
# Debian's serial OpenBLAS has no locks, so two threads cannot call it at once. The threaded one can be
# called from any thread, but starts a pool as it loads unless the environment says otherwise. So nninf links
# a copy of the threaded archive whose calls of getenv go to openblas_hooks.cpp.
#
# So do its calls for work areas. Its own allocator crashes when a few hundred threads need one at once, and
# retries for ever when there is no memory. That allocator is renamed along with the calls, and so is made weak.

find_library(
  NNINF_OPENBLAS_ARCHIVE
  NAMES openblas-pthread/libopenblas.a libopenblasp.a libopenblas.a
  DOC "A static OpenBLAS with LAPACK, built with threads or with USE_LOCKING")
if(NOT NNINF_OPENBLAS_ARCHIVE)
  message(FATAL_ERROR "nninf needs a static OpenBLAS, or -DNNINF_SHARED_BLAS=ON. On Debian or Ubuntu: "
                      "apt install libopenblas-pthread-dev")
endif()

set(nninf_openblas_copy ${PROJECT_BINARY_DIR}/lib/libnninf_openblas.a)
add_custom_command(
  OUTPUT ${nninf_openblas_copy}
  COMMAND
    ${CMAKE_OBJCOPY} --redefine-sym getenv=openblas_setting_for_nninf
    --redefine-sym _gfortran_concat_string=fortran_concat_for_nninf
    --redefine-sym blas_memory_alloc=take_work_area_for_nninf
    --redefine-sym blas_memory_free=return_work_area_for_nninf
    # LLVM's objcopy weakens a symbol by its old name, and GNU's by its new one.
    --weaken-symbol blas_memory_alloc --weaken-symbol take_work_area_for_nninf
    --weaken-symbol blas_memory_free --weaken-symbol return_work_area_for_nninf
    ${NNINF_OPENBLAS_ARCHIVE} ${nninf_openblas_copy}
  DEPENDS ${NNINF_OPENBLAS_ARCHIVE}
  VERBATIM)

add_library(nninf_openblas_hooks STATIC ${CMAKE_CURRENT_LIST_DIR}/openblas_hooks.cpp ${nninf_openblas_copy})

set(nninf_blas_targets nninf_openblas nninf_openblas_hooks)
add_library(nninf_openblas INTERFACE)
target_link_libraries(
  nninf_openblas
  INTERFACE $<BUILD_INTERFACE:${nninf_openblas_copy}>
            $<INSTALL_INTERFACE:$<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/libnninf_openblas.a>
            nninf_openblas_hooks m pthread)
