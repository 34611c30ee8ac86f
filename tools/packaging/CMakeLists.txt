# What is installed, and the .deb that holds it.
include(CMakePackageConfigHelpers)

# The headers show class layouts. Raise this only when a program that was linked against the
# libraries would break; a release that merely adds keeps it.
set(abi_version 2)
file(RELATIVE_PATH headers_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})

# Installs the static library `target` as lib`name`, and a file for pkg-config, which takes the
# variables pc_* from the caller.
function(install_static_library target name alias)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} EXPORT_NAME ${alias})
  install(TARGETS ${target} EXPORT h1fmt INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  configure_file(h1fmt.pc.in ${name}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

# The same, with a shared library of the same objects, and the headers.
function(install_library target name shared_alias static_alias headers)
  install_static_library(${target} ${name} ${static_alias})
  add_library(${target}_shared SHARED $<TARGET_OBJECTS:${target}>)
  target_compile_features(${target}_shared INTERFACE cxx_std_20)
  target_link_options(${target}_shared PRIVATE LINKER:--no-undefined
                      LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  set_target_properties(${target}_shared PROPERTIES OUTPUT_NAME ${name} EXPORT_NAME ${shared_alias}
                        LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION} SOVERSION ${abi_version}
                        INSTALL_RPATH $ORIGIN)
  install(TARGETS ${target}_shared EXPORT h1fmt INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/${headers}/ TYPE INCLUDE)
endfunction()

# With no shared library to name them, every program that links this needs both.
set(pc_public " -lzstd -lxxhash")
install_static_library(h1fmt_read h1fmt-read read)

set(pc_public "")
set(pc_private "-lzstd -lxxhash")
install_library(h1fmt h1fmt h1fmt static libh1fmt/include)
target_sources(h1fmt_shared PRIVATE $<TARGET_OBJECTS:h1fmt_read>)
target_link_libraries(h1fmt_shared PRIVATE PkgConfig::H1FMT_DEPS)
if(TARGET h1fmt_io)
  set(pc_public " -lh1fmt")
  set(pc_private "-lhts -ldeflate -lz -lzstd -lxxhash -ldl -pthread")
  install_library(h1fmt_io h1fmt-io io io_static libh1fmt/io/include)
  target_link_libraries(h1fmt_io_shared PUBLIC h1fmt_shared
                        PRIVATE h1fmt_io_internals PkgConfig::H1FMT_HTSLIB)

  # C shows no layouts, so its soname changes only with the major version.
  set(abi_version ${PROJECT_VERSION_MAJOR})
  set(pc_public "")
  set(pc_private "-lh1fmt-io -lh1fmt ${pc_private} -lstdc++ -lm")
  install_library(h1fmt_c h1fmt-c c c_static libh1fmt/bindings/c/include)
  set_target_properties(h1fmt_c_shared PROPERTIES INTERFACE_COMPILE_FEATURES "")
  target_link_libraries(h1fmt_c_shared PRIVATE h1fmt_io_shared)
endif()
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/h1fmt)
install(EXPORT h1fmt NAMESPACE h1fmt:: FILE h1fmtConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(h1fmtConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/h1fmtConfigVersion.cmake DESTINATION ${package_folder})

if(H1FMT_TOOLS)
  add_custom_command(OUTPUT h1.1 h1.bash DEPENDS h1
                     COMMAND h1 --man-page > h1.1 COMMAND h1 --bash-completion > h1.bash)
  add_custom_target(manual ALL DEPENDS h1.1 h1.bash)
  install(TARGETS h1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/h1.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/h1.bash RENAME h1
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(DIRECTORY ../workflow DESTINATION ${CMAKE_INSTALL_DATADIR}/h1fmt USE_SOURCE_PERMISSIONS
          PATTERN __pycache__ EXCLUDE PATTERN .snakemake EXCLUDE)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The h1fmt project")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
      "The h1 command stores VCF, BCF and GFA without loss and answers who carries what.\nThe C++ library and its headers come with it.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS graphviz)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "snakemake, libzstd-dev, libxxhash-dev")
  include(CPack)
endif()
