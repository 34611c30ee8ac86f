cmake_minimum_required(VERSION 3.21)
project(h1fmt VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "A binary format for population-scale genetic variation")

option(H1FMT_TOOLS "Build the h1 command (needs htslib)" ${PROJECT_IS_TOP_LEVEL})
option(H1FMT_TESTS "Build the tests (needs Catch2 and Python)" ${PROJECT_IS_TOP_LEVEL})
option(H1FMT_WERROR "Treat warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  # GCC 12 reports overlaps in std::string concatenation that do not exist.
  add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers
                      $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict> $<$<BOOL:${H1FMT_WERROR}>:-Werror>)
endif()

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
if(H1FMT_TESTS)
  enable_testing()
endif()

add_subdirectory(libh1fmt)
if(H1FMT_TOOLS)
  add_subdirectory(tools)
endif()
