# `cmake --install`. The component `runtime` serves any compiler: the command, the shared library, its headers, and
# the files for find_package and pkg-config. The component `modules` adds what `import nninf;` needs.

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/nninf)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME runtime)

# The notices come first, so that nothing is installed without them. Building alone does not need them.
set(notices ${PROJECT_BINARY_DIR}/THIRD_PARTY_NOTICES.txt)
install(CODE "execute_process(
  COMMAND python3 [[${PROJECT_SOURCE_DIR}/scripts/gather_notices.py]]
          $<IF:$<TARGET_EXISTS:nninf_cli>,command,library> [[${notices}]]
          --system ${CMAKE_SYSTEM_NAME} [[--scipy-openblas=${NNINF_SCIPY_OPENBLAS}]]
  COMMAND_ERROR_IS_FATAL ANY)")
install(FILES LICENSE ${notices} TYPE DOC)

if(TARGET nninf_cli)
  install(TARGETS nninf_cli)
endif()
install(TARGETS nninf_c EXPORT nninf-c)
install(PROGRAMS ${nninf_shipped_libraries} DESTINATION $<IF:$<BOOL:${WIN32}>,${CMAKE_INSTALL_BINDIR},${CMAKE_INSTALL_LIBDIR}>)
install(FILES src/c_api/nninf.h TYPE INCLUDE)
install(DIRECTORY wrapper/ TYPE INCLUDE)
install(EXPORT nninf-c NAMESPACE nninf:: DESTINATION ${package_dir})
write_basic_package_version_file(nninf-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/nninf-config.cmake cmake/Compilers.cmake ${PROJECT_BINARY_DIR}/nninf-config-version.cmake
        DESTINATION ${package_dir})

# Relative paths, so that the prefix can be chosen at install time, and moved.
file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${CMAKE_CURRENT_LIST_DIR}/nninf.pc.in nninf.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/nninf.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME modules)
install(TARGETS nninf ${nninf_blas_targets} EXPORT nninf-modules
        FILE_SET CXX_MODULES DESTINATION ${CMAKE_INSTALL_DATADIR}/nninf/modules)
install(FILES ${nninf_openblas_copy} TYPE LIB)
install(EXPORT nninf-modules NAMESPACE nninf:: DESTINATION ${package_dir} CXX_MODULES_DIRECTORY modules)
