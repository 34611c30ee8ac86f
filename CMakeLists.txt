cmake_minimum_required(VERSION 3.21)
project(h1fmt VERSION 1.1.0 LANGUAGES CXX
        DESCRIPTION "A binary format for population-scale genetic variation")

option(H1FMT_TOOLS "Build the h1 command (needs htslib)" ${PROJECT_IS_TOP_LEVEL})
option(H1FMT_IO "Build h1fmt::io and the C interface (needs htslib)" ${H1FMT_TOOLS})
option(H1FMT_TESTS "Build the tests (needs Catch2 and Python)" ${PROJECT_IS_TOP_LEVEL})
option(H1FMT_INSTALL "Build the shared library and the manual, and offer to install"
       ${PROJECT_IS_TOP_LEVEL})
option(H1FMT_FUZZ "Build the fuzz targets (needs Clang)" OFF)
option(H1FMT_BY_FOLDER "Compile a folder at a time, which is quicker from scratch" ON)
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
if(H1FMT_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
  # The instrumentation holds a million addresses, which every start would otherwise relocate.
  add_link_options(-fsanitize=fuzzer-no-link -no-pie)
endif()

# Most of a file's compile time goes on templates that its neighbours use too, so a folder is
# compiled as one unit, and its private names must differ. A compiler cache does better by file.
function(h1fmt_compile_by_folder target)
  # In a unit of this size GCC would stop inlining even the accessors.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=200>)
  if(CMAKE_CXX_COMPILER_LAUNCHER OR NOT H1FMT_BY_FOLDER)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # GCC takes a private class in an included source for one in a header.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source} DIRECTORY)
    file(RELATIVE_PATH folder ${CMAKE_CURRENT_SOURCE_DIR} ${folder})
    string(MAKE_C_IDENTIFIER ${folder} folder)
    # Highway includes such a file again, for each instruction set.
    file(STRINGS ${source} includes_itself REGEX HWY_TARGET_INCLUDE)
    if(NOT includes_itself)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endif()
  endforeach()
endfunction()

# A static library whose objects make the shared one too, which exports only what the public
# headers declare and loses no inlining.
function(h1fmt_library target)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON
                        CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  h1fmt_compile_by_folder(${target})
endfunction()

set(H1FMT_USE_INSTALLED "" CACHE PATH "Build only the Python module, on the h1fmt under this prefix")
if(H1FMT_USE_INSTALLED)
  find_package(h1fmt ${PROJECT_VERSION} EXACT REQUIRED PATHS ${H1FMT_USE_INSTALLED} NO_DEFAULT_PATH)
  add_subdirectory(libh1fmt/bindings/python)
  return()
endif()

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
if(H1FMT_TESTS)
  enable_testing()
  # The system's Python is the one that sees the distribution's modules.
  find_program(H1FMT_PYTHON python3 HINTS /usr/bin REQUIRED)
endif()

add_subdirectory(libh1fmt)
if(H1FMT_IO OR H1FMT_TOOLS)
  add_subdirectory(libh1fmt/io)
  file(GLOB bindings CONFIGURE_DEPENDS libh1fmt/bindings/*/CMakeLists.txt)
  foreach(binding IN LISTS bindings)
    get_filename_component(folder ${binding} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endif()
if(H1FMT_TOOLS)
  add_subdirectory(tools)
endif()
if(H1FMT_TOOLS AND H1FMT_TESTS AND EXISTS ${PROJECT_SOURCE_DIR}/conformance/CMakeLists.txt)
  add_subdirectory(conformance)
endif()
if(H1FMT_FUZZ AND EXISTS ${PROJECT_SOURCE_DIR}/fuzz/CMakeLists.txt)
  add_subdirectory(fuzz)
endif()
if(H1FMT_INSTALL)
  add_subdirectory(tools/packaging)
endif()
