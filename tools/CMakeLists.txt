find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

# Loading the C++ runtime is a fifth of a short query, so a release build links it in.
string(COMPARE EQUAL "${CMAKE_BUILD_TYPE}" Release is_release)
option(H1FMT_STATIC_RUNTIME "Link the C++ runtime into h1" ${is_release})

file(GLOB_RECURSE commands CONFIGURE_DEPENDS h1/*.cpp)
add_executable(h1 ${commands})
target_include_directories(h1 PRIVATE .)
target_link_libraries(h1 PRIVATE h1fmt::io PkgConfig::H1FMT_HTSLIB CLI11::CLI11 fmt::fmt-header-only
                      nlohmann_json::nlohmann_json)
target_link_options(h1 PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--as-needed>)
if(H1FMT_STATIC_RUNTIME)
  target_link_options(h1 PRIVATE -static-libstdc++ -static-libgcc)
endif()
# A sanitizer brings its own operator new, which must not be mixed with the one that counts memory.
string(TOUPPER "CMAKE_CXX_FLAGS_${CMAKE_BUILD_TYPE}" flags_of_type)
if("${CMAKE_CXX_FLAGS} ${${flags_of_type}}" MATCHES "-fsanitize=")
  target_compile_definitions(h1 PRIVATE H1_HAS_SANITIZER)
endif()
h1fmt_compile_by_folder(h1)

if(H1FMT_TESTS)
  file(GLOB benchmarks CONFIGURE_DEPENDS bench/*.cpp)
  foreach(source IN LISTS benchmarks)
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_include_directories(${name} PRIVATE ../libh1fmt/src)
    target_link_libraries(${name} PRIVATE h1fmt PkgConfig::H1FMT_DEPS)
  endforeach()

  file(GLOB suites CONFIGURE_DEPENDS tests/test_*.py)
  foreach(suite IN LISTS suites)
    get_filename_component(name ${suite} NAME_WE)
    string(REGEX REPLACE "^test_" "" name ${name})
    add_test(NAME ${name} COMMAND ${H1FMT_PYTHON} -m pytest -q -rs -p no:cacheprovider ${suite})
    # A search for leaks takes longer than most runs of h1; the library's tests and fuzzers make it.
    set_tests_properties(${name} PROPERTIES ENVIRONMENT
                         "H1=$<TARGET_FILE:h1>;CXX=${CMAKE_CXX_COMPILER};LSAN_OPTIONS=detect_leaks=0")
  endforeach()
endif()
