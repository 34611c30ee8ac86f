#include "border.hpp"
#include "h1fmt/io/array_writer.hpp"
#include "h1fmt/io/check.hpp"

using namespace h1fmt;
using namespace h1fmt::c;

struct h1fmt_writer {
  std::unique_ptr<io::ArrayWriter> writer;
  std::vector<uint8_t> all_phased;
};

h1fmt_status h1fmt_create(const char* path, const char* const* samples, const char* const* options,
                          h1fmt_writer** writer) {
  return hand_out(writer, [&] {
    const std::vector<std::string> names = strings_of(samples);
    return h1fmt_writer{std::make_unique<io::ArrayWriter>(given(path), names, options_of(options)),
                        std::vector<uint8_t>(names.size(), 1)};
  });
}

h1fmt_status h1fmt_add(h1fmt_writer* writer, const h1fmt_site* site, const int32_t* alleles,
                       size_t size, const uint8_t* phases) {
  return guarded([&] {
    const auto text = [](const char* string) { return string ? string : ""; };
    const std::vector<uint8_t>& all_phased = given(writer)->all_phased;
    writer->writer->add({text(given(site)->contig), site->position, text(site->id), text(site->ref),
                         text(site->alt)},
                        array_of(alleles, size),
                        {phases ? phases : all_phased.data(), all_phased.size()});
  });
}

h1fmt_status h1fmt_finish(h1fmt_writer* writer) {
  return guarded([&] { given(writer)->writer->finish(); });
}

void h1fmt_writer_free(h1fmt_writer* writer) { delete writer; }

h1fmt_status h1fmt_convert(const char* input, const char* output, const char* const* options) {
  return guarded([&] { io::convert(given(input), given(output), options_of(options)); });
}

h1fmt_status h1fmt_merge(const char* const* inputs, const char* output,
                         const char* const* options) {
  return guarded([&] { io::merge(strings_of(inputs), given(output), options_of(options)); });
}

h1fmt_status h1fmt_concat(const char* const* inputs, const char* output) {
  return guarded([&] { io::concat(strings_of(inputs), given(output)); });
}

h1fmt_status h1fmt_validate(const char* path) {
  return guarded([&] { io::require_valid(io::open_container(given(path))); });
}

h1fmt_status h1fmt_recover(const char* input, const char* output, h1fmt_strings** losses) {
  return hand_out(losses, [&] { return io::recover(given(input), given(output)).losses; });
}
