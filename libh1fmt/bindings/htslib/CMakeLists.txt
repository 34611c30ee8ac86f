# htslib loads every hfile_*.so that it finds in its own folder, or in those of HTS_PATH.
add_library(hfile_h1m MODULE plugin.cpp streams.cpp)
# Python loads htslib privately, so the plugin has to name it as its own dependency.
target_link_libraries(hfile_h1m PRIVATE h1fmt::io PkgConfig::H1FMT_HTSLIB)
# htslib unloads plugins at exit, when threads may still have objects of theirs.
target_link_options(hfile_h1m PRIVATE LINKER:--as-needed LINKER:--gc-sections LINKER:-z,nodelete
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(hfile_h1m PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/htslib)

if(H1FMT_INSTALL)
  # Under the prefix /usr, as in the .deb, this is the folder of Debian's htslib.
  set(H1FMT_PLUGIN_FOLDER lib/${CMAKE_LIBRARY_ARCHITECTURE}/htslib CACHE STRING
      "Where to install the htslib plugin")
  install(TARGETS hfile_h1m LIBRARY DESTINATION ${H1FMT_PLUGIN_FOLDER})
endif()
