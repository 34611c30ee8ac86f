file(GLOB suites CONFIGURE_DEPENDS tests/test_*.py)
foreach(suite IN LISTS suites)
  get_filename_component(name ${suite} NAME_WE)
  string(REGEX REPLACE "^test_" "" name ${name})
  add_test(NAME ${name} COMMAND ${H1FMT_PYTHON} -m pytest -q -rs -p no:cacheprovider ${suite})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "H1=$<TARGET_FILE:h1>")
endforeach()

add_executable(codec_calls tracer/library.cpp)
target_include_directories(codec_calls PRIVATE ../libh1fmt/src)
target_link_libraries(codec_calls PRIVATE h1fmt)
# It makes a few hundred calls, so optimising would only slow the build.
target_compile_options(codec_calls PRIVATE -O0)
