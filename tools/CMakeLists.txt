find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(H1FMT_TOOL_DEPS REQUIRED IMPORTED_TARGET GLOBAL htslib libdeflate libhwy libzstd zlib)

# Loading the C++ runtime is a fifth of a short query, so a release build links it in, and with it
# fmt, whose shared library would load it after all.
string(COMPARE EQUAL "${CMAKE_BUILD_TYPE}" Release is_release)
option(H1FMT_STATIC_RUNTIME "Link the C++ runtime and fmt into h1" ${is_release})
set(fmt_library $<IF:$<BOOL:${H1FMT_STATIC_RUNTIME}>,fmt::fmt-header-only,fmt::fmt>)

# Text, htslib and files on one side, the library on the other.
file(GLOB converters CONFIGURE_DEPENDS io/*.cpp vcf/*.cpp gfa/*.cpp)
add_library(h1_converters STATIC ${converters})
target_include_directories(h1_converters PUBLIC .)
target_link_libraries(h1_converters PUBLIC h1fmt PkgConfig::H1FMT_TOOL_DEPS ${fmt_library} Threads::Threads)
h1fmt_precompile(h1_converters <chrono> <future> <fmt/core.h>)

file(GLOB commands CONFIGURE_DEPENDS h1/*.cpp)
add_executable(h1 ${commands})
target_link_libraries(h1 PRIVATE h1_converters CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(h1 PRIVATE H1_VERSION="${PROJECT_VERSION}")
# Only Highway's headers are used, and loading its library takes longer than a short query.
target_link_options(h1 PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--as-needed>)
if(H1FMT_STATIC_RUNTIME)
  target_link_options(h1 PRIVATE -static-libstdc++ -static-libgcc)
endif()
h1fmt_precompile(h1 <chrono> <future> <fmt/core.h> <nlohmann/json.hpp>)

if(H1FMT_TESTS)
  file(GLOB benchmarks CONFIGURE_DEPENDS bench/*.cpp)
  foreach(source IN LISTS benchmarks)
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_include_directories(${name} PRIVATE ../libh1fmt/src)
    target_link_libraries(${name} PRIVATE h1_converters)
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
