// What every call does on its way in and out of Python.
#pragma once

#include <nanobind/nanobind.h>

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace h1fmt::python {

namespace nb = nanobind;

/// Runs the work without the GIL, where Ctrl-C can stop it. Its messages become Python's warnings,
/// and its errors Python's exceptions.
void run_released(const std::function<void()>& work);

template <class Work>
auto released(Work work) {
  std::optional<std::invoke_result_t<Work>> result;
  run_released([&] { result.emplace(work()); });
  return std::move(*result);  // NOLINT(bugprone-unchecked-optional-access)
}

// Bytes that are not UTF-8 cross as surrogates, as they do in the names of files.
std::string text_of(nb::handle string);
std::vector<std::string> texts_of(nb::handle strings);
nb::str to_str(std::string_view text);

template <class Strings>
nb::list to_list(const Strings& strings) {
  nb::list list;
  nb::str last;
  for (size_t i = 0; i < strings.size(); ++i) {
    // Contigs and IDs repeat, and can then share an object.
    if (i == 0 || strings[i] != strings[i - 1]) last = to_str(strings[i]);
    list.append(last);
  }
  return list;
}

}  // namespace h1fmt::python
