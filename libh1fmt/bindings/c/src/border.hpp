// What every C call does on its way in and out.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "h1fmt.h"
#include "h1fmt/io/convert.hpp"
#include "h1fmt/io/dataset.hpp"

struct h1fmt_strings {
  std::vector<std::string> items;
};

struct h1fmt_file {
  h1fmt::io::Dataset dataset;
};

namespace h1fmt::c {

/// Runs the work in this thread's context. No exception gets past it.
h1fmt_status guarded(const std::function<void()>& work) noexcept;

/// A usage error for null.
template <class Object>
Object* given(Object* pointer) {
  if (!pointer) misuse("an argument is null");
  return pointer;
}

/// As `guarded`, for work that returns the content of a new handle.
template <class Handle, class Make>
h1fmt_status hand_out(Handle** handle, Make make) noexcept {
  if (handle) *handle = nullptr;
  return guarded([&] {
    given(handle);
    // NOLINTNEXTLINE(bugprone-unhandled-exception-at-new): `guarded` handles it.
    *handle = new Handle{make()};
  });
}

template <class Entry>
std::span<Entry> array_of(Entry* entries, size_t size) {
  return {size > 0 ? given(entries) : entries, size};
}

/// From a null-terminated list, or null.
std::vector<std::string> strings_of(const char* const* list);
io::ConvertOptions options_of(const char* const* list);

}  // namespace h1fmt::c
