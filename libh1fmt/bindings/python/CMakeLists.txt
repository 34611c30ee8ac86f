# pip sets this; see pyproject.toml.
option(H1FMT_PYTHON_MODULE "Build the Python module (needs nanobind)" OFF)
if(NOT H1FMT_PYTHON_MODULE)
  return()
endif()

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_STATIC NB_SUPPRESS_WARNINGS src/border.cpp src/module.cpp)
target_link_libraries(_core PRIVATE h1fmt::io_static)
# Another copy of the libraries in the same process, such as the htslib plugin's, stays apart.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
install(TARGETS _core LIBRARY DESTINATION h1fmt COMPONENT python)

# A distribution's htslib reads URLs through plugins, which a wheel that brings its own must bring too.
option(H1FMT_BUNDLE_PLUGINS "Put htslib's plugins for URLs in the Python package" OFF)
find_package(PkgConfig REQUIRED)
pkg_check_modules(H1FMT_HTS_HEADERS REQUIRED htslib)
target_include_directories(_core SYSTEM PRIVATE ${H1FMT_HTS_HEADERS_INCLUDE_DIRS})
if(H1FMT_BUNDLE_PLUGINS)
  foreach(name libcurl s3 gcs)
    file(GLOB plugin ${H1FMT_HTS_HEADERS_LIBDIR}/htslib/hfile_${name}.so
                     ${H1FMT_HTS_HEADERS_PREFIX}/libexec/htslib/hfile_${name}.so)
    install(PROGRAMS ${plugin} DESTINATION h1fmt/plugins COMPONENT python)
  endforeach()
endif()
