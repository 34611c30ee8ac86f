# What is installed, and the .deb that holds it.
include(CMakePackageConfigHelpers)

add_library(h1fmt_shared SHARED $<TARGET_OBJECTS:h1fmt>)
target_link_libraries(h1fmt_shared PRIVATE PkgConfig::H1FMT_DEPS)
target_compile_features(h1fmt_shared INTERFACE cxx_std_20)
# The headers show class layouts, so a minor release may change the binary interface.
set_target_properties(h1fmt_shared PROPERTIES OUTPUT_NAME h1fmt EXPORT_NAME h1fmt LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
set_target_properties(h1fmt PROPERTIES EXPORT_NAME static)
install(TARGETS h1fmt h1fmt_shared EXPORT h1fmt INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/libh1fmt/include/ TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/h1fmt)
install(EXPORT h1fmt NAMESPACE h1fmt:: FILE h1fmtConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(h1fmtConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/h1fmtConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH headers_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(h1fmt.pc.in h1fmt.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/h1fmt.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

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
