pkg_check_modules(H1FMT_DEPS REQUIRED IMPORTED_TARGET GLOBAL libzstd libxxhash)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(h1fmt STATIC ${sources})
add_library(h1fmt::h1fmt ALIAS h1fmt)
target_compile_features(h1fmt PUBLIC cxx_std_20)
target_include_directories(h1fmt PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           PRIVATE src)
target_link_libraries(h1fmt PRIVATE PkgConfig::H1FMT_DEPS)

if(H1FMT_TESTS)
  add_subdirectory(tests)
endif()
