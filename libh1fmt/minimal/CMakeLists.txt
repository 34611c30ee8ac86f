# The header needs no build. It is installed as <h1min.hpp>; its example is built only to be tested.
if(H1FMT_INSTALL)
  install(FILES h1min.hpp TYPE INCLUDE)
endif()

if(H1FMT_TESTS AND H1FMT_TOOLS)
  add_executable(h1min dump.cpp)
  set_target_properties(h1min PROPERTIES CXX_STANDARD 17)
  target_compile_options(h1min PRIVATE -Wpedantic)
  target_link_libraries(h1min PRIVATE PkgConfig::H1FMT_DEPS)
  add_test(NAME minimal COMMAND ${H1FMT_PYTHON} -m pytest -q -rs -p no:cacheprovider
                                ${CMAKE_CURRENT_SOURCE_DIR}/tests/test_minimal.py)
  set_property(TEST minimal PROPERTY ENVIRONMENT H1=$<TARGET_FILE:h1> H1MIN=$<TARGET_FILE:h1min>
               CXX=${CMAKE_CXX_COMPILER} LSAN_OPTIONS=detect_leaks=0)
endif()
