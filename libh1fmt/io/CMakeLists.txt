# Text, htslib and files on one side, the codec on the other.
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(H1FMT_IO_DEPS REQUIRED IMPORTED_TARGET GLOBAL libdeflate libzstd libxxhash zlib)
pkg_check_modules(H1FMT_HTSLIB REQUIRED IMPORTED_TARGET GLOBAL htslib>=1.13)
# Only Highway's headers are used: loading its library takes longer than a short query.
pkg_check_modules(H1FMT_HIGHWAY REQUIRED libhwy)

# What the sources need, for them and for the tests that reach past the public headers.
add_library(h1fmt_io_internals INTERFACE)
target_include_directories(h1fmt_io_internals INTERFACE src)
target_include_directories(h1fmt_io_internals SYSTEM INTERFACE ${H1FMT_HIGHWAY_INCLUDE_DIRS}
                           ${H1FMT_HTSLIB_INCLUDE_DIRS})
target_link_libraries(h1fmt_io_internals INTERFACE PkgConfig::H1FMT_IO_DEPS fmt::fmt-header-only
                      Threads::Threads ${CMAKE_DL_LIBS})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(h1fmt_io STATIC ${sources})
add_library(h1fmt::io ALIAS h1fmt_io)
add_library(h1fmt::io_static ALIAS h1fmt_io)
target_include_directories(h1fmt_io PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(h1fmt_io PUBLIC h1fmt
                      PRIVATE $<BUILD_INTERFACE:h1fmt_io_internals>
                              $<BUILD_INTERFACE:PkgConfig::H1FMT_HTSLIB>
                      INTERFACE "$<INSTALL_INTERFACE:hts;deflate;z;zstd;xxhash;pthread;${CMAKE_DL_LIBS}>")
h1fmt_library(h1fmt_io)
