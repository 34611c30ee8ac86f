// Reads the lists of numbers in a record's text, and refuses what BCF would change.
#pragma once

#include <string_view>

#include "bcf/first_warnings.hpp"
#include "bcf/number_text.hpp"
#include "h1fmt/record.hpp"

namespace h1fmt::io::bcf {

/// A record does not fit the header, and would fit a wider one.
struct Misfit : Error {
  Misfit(const Record& record, const std::string& cause);
  explicit Misfit(std::string whole_fault);
  /// Without the advice.
  std::string fault;
};

/// A place in the INFO or the sample text of a record.
struct ListReader {
  /// `text` is one of the record's. Besides a tab, `separator` ends a list.
  ListReader(const Record& of, const std::string& text, char list_separator, FirstWarnings& into)
      : at(text.data()),
        end(text.data() + text.size()),
        separator(list_separator),
        record(of),
        warnings(into) {}

  bool ends_list(const char* place) const {
    return *place == separator || *place == '\t' || place == end;
  }
  /// Passes the next byte if it is `byte`.
  bool skip(char byte) {
    const bool is_there = *at == byte;
    at += is_there;
    return is_there;
  }
  /// Up to the end of the list.
  std::string_view text() {
    const char* const start = at;
    while (!ends_list(at)) ++at;
    return {start, at};
  }
  /// One value of the list of `key`.
  template <bool kIsFloat>
  int32_t number(std::string_view key) {
    int32_t value = missing_value(kIsFloat);
    const char* const stop = *at == '.' ? at + 1 : scan_plain_number<kIsFloat>(at, value);
    if (!stop || !(*stop == ',' || ends_list(stop))) return unusual_number(key, kIsFloat);
    at = stop;
    return value;
  }

  const char* at;
  const char* end;
  char separator;
  const Record& record;
  FirstWarnings& warnings;

 private:
  int32_t unusual_number(std::string_view key, bool is_float);
};

}  // namespace h1fmt::io::bcf
